"""Pins, cubes, formulas and integer programs, and how to read their answers. Nothing solves."""
