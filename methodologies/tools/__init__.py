"""Arithmetic that several methodologies share. Free of Django."""
