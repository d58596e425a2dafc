"""The ways to a code or a bound, one a module. `portfolio` says which run where."""
