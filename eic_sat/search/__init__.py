"""From an instance to a code and a lower bound. docs/architecture.md is the map."""
