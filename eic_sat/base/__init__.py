"""What everything stands on: labels, limits, amounts, places to read from, and safe writing."""
