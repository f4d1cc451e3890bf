"""Workbooks, documents and sealed archives of results. Free of Django."""
