"""Organisations, members, projects and their design."""
