"""Review: submitted versions, findings, opinions and the validator's desk."""
