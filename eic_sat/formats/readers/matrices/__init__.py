"""Matrices, typed or saved as arrays, and what their entries mean."""
