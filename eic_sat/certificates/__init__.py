"""Certificates of lower bounds: their file, how they are made, and how they are checked."""
