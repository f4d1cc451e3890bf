"""What comes before monitoring: the grid factor, the baseline, additionality and the estimate."""
