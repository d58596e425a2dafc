"""A run: its options, its life cycle, its progress, its certificate, and a file for each kind."""
