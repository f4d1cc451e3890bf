"""Keeping the default tables: staging changes, previewing their effect, and publishing them."""
