"""Placement tables, and layouts given as before and after."""
