"""The check of a code against the definitions. It shares nothing with the solver."""
