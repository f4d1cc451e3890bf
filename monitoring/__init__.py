"""Monitoring periods, readings, calculation runs, review and reports."""
