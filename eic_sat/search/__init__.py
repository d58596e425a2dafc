"""Which question to ask next, for each model."""
