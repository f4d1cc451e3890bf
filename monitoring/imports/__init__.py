"""Meter files in the portal: upload, mapping, preview, import and undo."""
