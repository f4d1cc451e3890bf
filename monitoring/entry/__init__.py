"""The pages on which people add periods, and type, inspect and correct readings."""
