"""Placements from the literature on coded caching."""

from collections.abc import Iterable, Sequence
from itertools import combinations, product
from math import comb

from eic_sat.base import limits
from eic_sat.families.recipe import Recipe
from eic_sat.problem.instance import Instance

_MOST_USERS = 1000


def coded_caching(nodes: int, copies: int, files: int) -> Instance:
    """Maddah-Ali and Niesen's placement: a file has a packet for each set of `copies` holders.

    Node k needs file k, counted modulo `files`.
    """
    return _by_subsets(Recipe("coded-caching", nodes=nodes, copies=copies, files=files), 1)


def device_caching(nodes: int, copies: int, files: int) -> Instance:
    """The same for delivery between the nodes: each packet is cut into a piece for each holder."""
    return _by_subsets(Recipe("device-caching", nodes=nodes, copies=copies, files=files), copies)


def delivery_array(q: int, k: int) -> Instance:
    """The placement delivery array of Yan, Cheng, Tang and Chen, with q(k + 1) nodes.

    A file has a packet for each word of a parity-check code with k + 1 digits below q. Node (i, v)
    needs a file of its own, and holds the packets whose digit i is v. C is at most q^k (q - 1).
    """
    recipe = Recipe("delivery-array", q=q, k=k)
    recipe.require_whole("q", 2, _MOST_USERS)
    recipe.require_whole("k", 1, 30)
    nodes = q * (k + 1)
    limits.require_size(nodes, nodes * q**k, nodes * q**k * (k + 2))
    words = ((*digits, sum(digits) % q) for digits in product(range(q), repeat=k))
    holders = [[place * q + digit for place, digit in enumerate(word)] for word in words]
    return _cached(recipe, nodes, nodes, holders)


def small_caches(nodes: int) -> Instance:
    """The coded placement of Chen, Fan and Letaief, with as many files as nodes.

    Node k caches the sum of the packets k of all files, and needs file k. C is nodes · (nodes - 1).
    """
    recipe = Recipe("small-caches", nodes=nodes)
    recipe.require_whole("nodes", 2, 200)
    names = [[f"f{file}p{p}" for p in range(1, nodes + 1)] for file in range(1, nodes + 1)]
    coded = {f"z{k}": packets for k, packets in enumerate(zip(*names, strict=True), 1)}
    blocks = [*(name for file in names for name in file), *coded]
    return recipe.instance([[name] for name in coded], names, blocks, coded)


def _by_subsets(recipe: Recipe, pieces: int) -> Instance:
    recipe.require_whole("nodes", 2, _MOST_USERS)
    nodes = int(recipe.parameters["nodes"])
    recipe.require_whole("copies", 1, nodes - 1)
    recipe.require_whole("files", 1, _MOST_USERS)
    copies, files = int(recipe.parameters["copies"]), int(recipe.parameters["files"])
    packets = comb(nodes, copies) * pieces
    limits.require_size(nodes, packets * files, packets * (files * copies + nodes))
    subsets = combinations(range(nodes), copies)
    return _cached(recipe, nodes, files, [subset for subset in subsets for _ in range(pieces)])


def _cached(recipe: Recipe, nodes: int, files: int, holders: Sequence[Iterable[int]]) -> Instance:
    """Every file is placed alike: packet p lies on `holders[p]`."""
    names = [[f"f{file + 1}p{p + 1}" for p in range(len(holders))] for file in range(files)]
    cached: list[set[int]] = [set() for _ in range(nodes)]
    for packet, own in enumerate(holders):
        for node in own:
            cached[node].add(packet)
    has = [[file[packet] for file in names for packet in packets] for packets in cached]
    needs = [
        [name for packet, name in enumerate(names[node % files]) if packet not in packets]
        for node, packets in enumerate(cached)
    ]
    return recipe.instance(has, needs, [name for file in names for name in file])
