"""Measures the product beside a spreadsheet and a bare database. Run with `./run bench`."""
