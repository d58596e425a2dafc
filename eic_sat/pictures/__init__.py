"""Pictures of instances, plans and studies. They need the `plot` extra."""
