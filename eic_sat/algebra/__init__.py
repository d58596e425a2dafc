"""Linear algebra over GF(2), over the other finite fields, and over the rationals."""
