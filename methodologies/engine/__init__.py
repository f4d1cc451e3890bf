"""Quantities, series, derivations, checks and credits. Free of Django."""
