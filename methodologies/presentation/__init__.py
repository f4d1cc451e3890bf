"""How figures, equations and charts are set, for pages and documents alike."""
