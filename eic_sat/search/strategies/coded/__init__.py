"""The strategies for problems with coded blocks."""
