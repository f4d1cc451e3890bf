"""The sealed archive: all that a result rests on, with a manifest of hashes. See docs/exports.md."""
