"""Instances in JSON."""
