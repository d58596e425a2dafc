"""Codes found without a proof."""
