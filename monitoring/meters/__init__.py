"""The register of meters and their calibrations, and the evidence for values."""
