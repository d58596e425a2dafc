"""Instances with a length that a theorem or a classical algorithm reaches.

Each family returns the `has` and `needs` of its nodes, and that length. docs/performance.md names
the sources.
"""

from collections import Counter
from functools import reduce
from itertools import combinations, pairwise, product
from math import comb, gcd, prod

import networkx as nx

import eic_sat
from eic_sat import families


def listed(instance, length):
    return list(instance.has.values()), list(instance.needs.values()), length


def of_graph(graph, length):
    return [list(graph[vertex]) for vertex in graph], [[vertex] for vertex in graph], length


def cached(stores, packets, length):
    """Each user needs a file of its own, and has the packets in its store of every file."""
    has = [[(file, p) for file in range(len(stores)) for p in store] for store in stores]
    needs = [[(file, p) for p in packets if p not in store] for file, store in enumerate(stores)]
    return has, needs, length


def coded_caching(rng, users, copies, files):
    length = comb(users, copies + 1) - comb(users - files, copies + 1)
    return listed(families.coded_caching(users, copies, files), length)


def device_caching(rng, users, copies, files):
    """Each sender runs the delivery above for the other users."""
    asking = Counter(user % files for user in range(users))
    demands = [files - (asking[sender % files] == 1) for sender in range(users)]
    length = sum(comb(users - 1, copies) - comb(users - 1 - d, copies) for d in demands)
    return listed(families.device_caching(users, copies, files), length)


def random_caches(rng, users, files, packets, p):
    """Files are asked for repeatedly. The length is that of the standard delivery."""
    blocks = [(file, packet) for file in range(files) for packet in range(packets)]
    has = [{block for block in blocks if rng.random() < p} for _ in range(users)]
    needs = [{(u % files, packet) for packet in range(packets)} - has[u] for u in range(users)]
    instance = eic_sat.Instance(*([list(map(str, row)) for row in side] for side in (has, needs)))
    return listed(
        instance, eic_sat.solve(instance, "centralized", method="caching-delivery").length
    )


def delivery_array(rng, q, k):
    return listed(families.delivery_array(q, k), q**k * (q - 1))


def multi_access(rng, caches, reach, copies):
    """There is a user for each set of `reach` caches."""
    packets = list(combinations(range(caches), copies))
    users = map(set, combinations(range(caches), reach))
    stores = [{p for p in packets if user.intersection(p)} for user in users]
    return cached(stores, packets, comb(caches, copies + reach))


def shared_caches(rng, caches, users, copies):
    """Each user reads one random cache."""
    packets = list(combinations(range(caches), copies))
    homes = [rng.randrange(caches) for _ in range(users)]
    crowds = sorted(Counter(homes).values(), reverse=True)
    length = sum(crowd * comb(caches - rank, copies) for rank, crowd in enumerate(crowds, 1))
    return cached([{p for p in packets if home in p} for home in homes], packets, length)


def cascaded_computing(rng, nodes, copies, reducers):
    """Each file is mapped on `copies` nodes, and each function reduced on `reducers`."""
    has, needs = [[] for _ in range(nodes)], [[] for _ in range(nodes)]
    sets = (combinations(range(nodes), size) for size in (copies, reducers))
    for block in product(*sets, range(copies)):
        for node in block[0]:
            has[node].append(block)
        for node in set(block[1]) - set(block[0]):
            needs[node].append(block)
    teams = range(max(copies + 1, reducers), min(copies + reducers, nodes) + 1)
    each = {t: t * comb(t - 2, copies - 1) * comb(copies, t - reducers) for t in teams}
    return has, needs, sum(comb(nodes, team) * messages for team, messages in each.items())


def planted_rank(rng, n, rank, p):
    return listed(families.planted_rank(n, rank, p, rng.randrange(10**9)), rank)


def hidden_cliques(rng, count, size, p):
    graph = nx.fast_gnp_random_graph(count * size, p, rng)
    for first in range(0, count * size, size):
        graph.add_edges_from(combinations(range(first, first + size), 2))
    return of_graph(graph, count)


def ring(rng, n, k):
    return listed(families.consecutive(n, k), n - k)


def neighbouring_interference(rng, n, after):
    """A node lacks only the next `after` blocks, and the gcd(n, after + 1) - 1 before its own."""
    lacked = range(1 - gcd(n, after + 1), after + 1)
    has = [set(range(n)) - {(node + step) % n for step in lacked} for node in range(n)]
    return has, [[node] for node in range(n)], after + 1


def interlinked_cycles(rng, inner, longest):
    """Each inner vertex has a path of its own, whose end has arcs to all other inner vertices."""
    graph = nx.DiGraph()
    for vertex in range(inner):
        path = [vertex, *((vertex, step) for step in range(rng.randint(0, longest)))]
        graph.add_edges_from(pairwise(path))
        graph.add_edges_from((path[-1], other) for other in range(inner) if other != vertex)
    return of_graph(graph, len(graph) - inner + 1)


def uniprior(rng, groups, size):
    """Each node holds one block. A ring of needs saves one message, unless an outsider needs in."""
    needs = {(g, i): {(g, (i + 1) % size)} for g in range(groups) for i in range(size)}
    for (group, place), wanted in needs.items():
        wanted |= {(group, rng.randrange(size))} - {(group, place)}
    spoilt = set(rng.sample(range(1, groups), groups // 3))
    for group in spoilt:
        needs[rng.randrange(group), 0].add((group, 0))
    return [[node] for node in needs], list(needs.values()), groups * (size - 1) + len(spoilt)


def reshuffle(rng, workers, points):
    """Batches are dealt anew. Each cycle of moves saves a message; the shortest go first."""
    old = [point % workers for point in range(points)]
    new = rng.sample(old, points)
    has, needs = [[] for _ in range(workers)], [[] for _ in range(workers)]
    for point, (source, target) in enumerate(zip(old, new, strict=True)):
        has[source].append(point)
        needs[target] += [point] * (source != target)
    baseline = eic_sat.solve(eic_sat.Instance(has, needs), "centralized", method="cycle-cover")
    return has, needs, baseline.length


def bipartite(rng, n, degree):
    graph = nx.bipartite.gnmk_random_graph(n // 2, n // 2, n * degree // 2, rng)
    return of_graph(graph, n - len(nx.bipartite.maximum_matching(graph, range(n // 2))) // 2)


def grid(rng, side):
    return of_graph(nx.grid_2d_graph(side, side), (side**2 + 1) // 2)


def intervals(rng, n, width):
    """Taking whichever interval ends first gives a largest independent set."""
    ends = sorted(rng.uniform(0, n) for _ in range(n))
    spans, taken = [(end - rng.uniform(0, width), end) for end in ends], [-n]
    graph = nx.empty_graph(n)
    for later, (start, end) in enumerate(spans):
        taken += [end] * (start > taken[-1])
        earlier = later - 1
        while earlier >= 0 and ends[earlier] >= start:
            graph.add_edge(earlier, later)
            earlier -= 1
    return of_graph(graph, len(taken) - 1)


def permutation_graph(rng, n, spread):
    """Edges join the inversions. The graph is perfect, and its independent sets rise."""
    values = [place + rng.uniform(0, spread) for place in range(n)]
    graph, rising = nx.empty_graph(n), []
    for place, value in enumerate(values):
        near = range(max(0, place - spread), place)
        graph.add_edges_from((other, place) for other in near if values[other] > value)
        pile = next((i for i, top in enumerate(rising) if top > value), len(rising))
        rising[pile : pile + 1] = [value]
    return of_graph(graph, len(rising))


def disjoint_digraphs(rng, count, n, p):
    """The length is the sum of the optima."""
    parts = [families.random_digraph(n, p, rng.randrange(10**9)) for _ in range(count)]
    has = [[(i, b) for b in row] for i, part in enumerate(parts) for row in part.has.values()]
    needs = [[(i, b) for b in row] for i, part in enumerate(parts) for row in part.needs.values()]
    return has, needs, sum(eic_sat.solve(part, "centralized", exact=True).length for part in parts)


def excess_shuffle(rng, workers, storage, cycles):
    """Each worker has its own file, and a share of the others. The files move around cycles."""
    has, needs = [[] for _ in range(workers)], [[] for _ in range(workers)]
    for file in range(workers):
        ring = range(file % cycles, workers, cycles)
        taker = ring[ring.index(file) - 1]
        for others in combinations([u for u in range(workers) if u != file], storage - 1):
            for node in file, *others:
                has[node].append((file, others))
            needs[taker] += [(file, others)] * (taker not in (file, *others))
    return has, needs, comb(workers - 1, storage) - comb(cycles - 1, storage)


def _product_of_rings(multiply, sizes):
    """A ring (n, k) has arcs to the next k vertices. Codes multiply, and so do their lengths."""
    rings = list(zip(sizes[::2], sizes[1::2], strict=True))
    arcs = ([(v, (v + step + 1) % n) for v in range(n) for step in range(k)] for n, k in rings)
    return of_graph(reduce(multiply, map(nx.DiGraph, arcs)), prod(n - k for n, k in rings))


def strong_product(rng, *sizes):
    return _product_of_rings(nx.strong_product, sizes)


def lexicographic_product(rng, *sizes):
    return _product_of_rings(nx.lexicographic_product, sizes)


def with_strays(rng, has, needs, length, share):
    """Each node gets this share of the blocks that it neither has nor needs. No code suffers."""
    blocks = sorted({block for row in needs for block in row}, key=str)
    known = ({*own, *wanted} for own, wanted in zip(has, needs, strict=True))
    more = ([b for b in blocks if b not in own and rng.random() < share] for own in known)
    return [[*own, *extra] for own, extra in zip(has, more, strict=True)], needs, length


def odd_intersections(rng, things, size, strays):
    """Sets of an odd size are adjacent when they share an odd number, so their Gram matrix fits."""
    sets = list(map(frozenset, combinations(range(things), size)))
    has = [
        [b for b, other in enumerate(sets) if len(own & other) % 2 and own != other] for own in sets
    ]
    return with_strays(rng, has, [[a] for a in range(len(sets))], things, strays)


def noisy_caching(rng, users, copies, files, strays):
    return with_strays(rng, *coded_caching(rng, users, copies, files), strays)


def noisy_device_caching(rng, users, copies, files, strays):
    return with_strays(rng, *device_caching(rng, users, copies, files), strays)


def made(family, arguments, rng):
    """The instance, with its nodes and blocks in a random order, and its known length."""
    has, needs, length = family(rng, *arguments)
    blocks = sorted({block for row in (*has, *needs) for block in row}, key=str)
    name = dict(zip(blocks, rng.sample(range(len(blocks)), len(blocks)), strict=True))
    order = rng.sample(range(len(has)), len(has))
    sides = ([[name[block] for block in side[node]] for node in order] for side in (has, needs))
    return eic_sat.Instance(*sides), length
