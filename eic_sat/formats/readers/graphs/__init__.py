"""Graphs: vertex v needs block v, and an arc v→w says that v has block w."""
