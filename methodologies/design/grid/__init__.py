"""The emission factor of an electricity system, by TOOL07."""
