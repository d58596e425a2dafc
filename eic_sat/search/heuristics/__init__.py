"""Codes and chains that are found without a solver."""
