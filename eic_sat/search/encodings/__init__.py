"""Formulas and models, and how to read their answers. Nothing here solves."""
