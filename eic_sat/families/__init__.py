"""Families of instances. Each records its family and arguments in `metadata["parameters"]`."""

from eic_sat.families.broadcast import lossy_broadcast, mixed_demands, random_caching
from eic_sat.families.graphs import (
    clique,
    consecutive,
    cycle,
    inner_product,
    kneser,
    mycielski,
    paley,
)
from eic_sat.families.random_graphs import random_digraph, random_graph
from eic_sat.families.storage import coded_shuffle, replica_layout

__all__ = [
    "clique",
    "coded_shuffle",
    "consecutive",
    "cycle",
    "inner_product",
    "kneser",
    "lossy_broadcast",
    "mixed_demands",
    "mycielski",
    "paley",
    "random_caching",
    "random_digraph",
    "random_graph",
    "replica_layout",
]
