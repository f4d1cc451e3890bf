"""A period's reports in the portal: their narrative, their downloads and the sealed archives."""
