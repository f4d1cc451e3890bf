"""The calculation engine, the methodologies and their default tables."""
