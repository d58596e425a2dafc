"""A method of the user's own: packing it, running it apart, and reading its answer."""
