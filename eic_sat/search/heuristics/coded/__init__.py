"""Codes for coded blocks that take no solver."""
