"""The check of a code against the definitions. It imports nothing of the search."""
