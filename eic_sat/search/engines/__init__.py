"""The only code that runs a solver or a process."""
