"""The machinery that runs strategies. It knows none of them by name."""
