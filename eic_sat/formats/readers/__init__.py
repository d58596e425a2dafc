"""One reader for each notation, and the decoding and detection that they share."""
