"""Stored readings: their blocks, and the one way to read and to write them."""
