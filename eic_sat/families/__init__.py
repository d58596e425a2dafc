"""Families of instances. Each records its family and arguments in `metadata["parameters"]`."""

from eic_sat.families.broadcast import lossy_broadcast, mixed_demands, random_caching
from eic_sat.families.caching import coded_caching, delivery_array, device_caching, small_caches
from eic_sat.families.erasure import evenodd, reed_solomon
from eic_sat.families.graphs import (
    clique,
    consecutive,
    cycle,
    inner_product,
    kneser,
    mycielski,
    paley,
)
from eic_sat.families.random_graphs import planted_rank, random_digraph, random_graph
from eic_sat.families.storage import coded_shuffle, replica_layout

__all__ = [
    "clique",
    "coded_caching",
    "coded_shuffle",
    "consecutive",
    "cycle",
    "delivery_array",
    "device_caching",
    "evenodd",
    "inner_product",
    "kneser",
    "lossy_broadcast",
    "mixed_demands",
    "mycielski",
    "paley",
    "planted_rank",
    "random_caching",
    "random_digraph",
    "random_graph",
    "reed_solomon",
    "replica_layout",
    "small_caches",
]
