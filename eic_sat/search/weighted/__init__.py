"""Plans and bounds for blocks of unequal size: the fewest bytes, or the lightest peak load."""
