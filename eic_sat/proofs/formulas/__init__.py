"""The formulas that stored refutations speak of. Their clauses are part of the format."""
