"""Lower bounds on the best rate over all codes: any field, any split, linear or not."""
