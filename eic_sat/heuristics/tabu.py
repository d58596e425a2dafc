"""Tabu search for a smaller clique cover, over partial covers (Blöchliger and Zufferey)."""

from collections.abc import Iterator, Sequence
from random import Random

from eic_sat.gf2 import bits, mask_of
from eic_sat.heuristics.cliques import Clique, CliqueGraph
from eic_sat.heuristics.greedy import Packing


def shrink_cover(
    graph: CliqueGraph, start: Sequence[Clique], rng: Random
) -> Iterator[tuple[float, Packing | None]]:
    """Yield the effort spent, with each smaller cover as it is found. Every demand must be 1.

    The smallest clique is dissolved. A move puts a homeless vertex into the clique where it
    displaces the fewest, and those may not return there for a while.
    """
    strangers = [~near for near in graph.adjacency]
    missing = [~held for held in graph.held]
    lacked = [  # by vertex: for each node that could send it, what that node could not
        [] if graph.central else [missing[sender] for sender in bits(graph.senders([vertex]))]
        for vertex in range(graph.size)
    ]
    cliques = [mask_of(clique) for clique in start]
    homeless: list[int] = []
    barred: dict[tuple[int, int], int] = {}
    move = work = 0
    while len(cliques) > 1 or homeless:
        if not homeless:
            cliques.sort(key=int.bit_count, reverse=True)
            homeless = bits(cliques.pop())
            barred.clear()
        move += 1
        options: list[tuple[int, int, int]] = []
        fewest = 3
        for vertex in homeless if len(homeless) < 12 else rng.sample(homeless, 12):
            apart, unsent = strangers[vertex], lacked[vertex]
            for index, clique in enumerate(cliques):
                count = (clique & apart).bit_count()
                if count <= fewest and (not count or barred.get((vertex, index), 0) < move):
                    leaving = clique & apart
                    if unsent and all(map((clique ^ leaving).__and__, unsent)):
                        leaving |= clique & rng.choice(unsent)  # so that someone can send it
                        count = leaving.bit_count()
                    if count < fewest:
                        fewest, options = count, []
                    if count == fewest:
                        options.append((vertex, index, leaving))
            work += len(cliques) + (0 if graph.central else 4 * len(options))
        if options:
            vertex, index, leaving = rng.choice(options)
            cliques[index] ^= leaving | 1 << vertex
            homeless.remove(vertex)
            for other in bits(leaving):
                homeless.append(other)
                barred[other, index] = move + rng.randrange(10) + len(homeless) * 3 // 5
        work += 40
        if not homeless or work > 30_000:
            yield work * 1.5e-7, None if homeless else [(tuple(bits(c)), 1) for c in cliques]
            work = 0
