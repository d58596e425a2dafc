"""`sweep`: a placement over all of its demands."""
