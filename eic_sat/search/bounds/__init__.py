"""Lower bounds, each with its witness."""
