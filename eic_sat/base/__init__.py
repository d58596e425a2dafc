"""What everything stands on: names, limits, matrices, graphs and safe writing."""
