"""A file for each kind of witness, named as the kind is in a certificate."""
