"""From stored values to a case, and from a case to a stored run."""
