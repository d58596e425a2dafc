"""Run many methods on many instances, keep the rows, and sum them up."""
