"""Instances with coded blocks, and sweeps of the standard placement, in the default time.

The baseline is the method `uncoded`. For a lost node it reads as much as the code has data.
"""

import tempfile
import time
from itertools import combinations
from math import comb
from random import Random

import eic_sat
from common import MODELS, commanded, header, row
from eic_sat.algebra.gf2 import Span, bits
from eic_sat.study.sweeps.plot import known_rates


def rank(vectors):
    return len(Span(vectors))


def of_vectors(held, wanted):
    """Each node's blocks are given as bit masks over the plain blocks."""
    sums = {f"v{v}": [f"x{b}" for b in bits(v)] for own in (*held, *wanted) for v in own}
    has = [[f"v{v}" for v in dict.fromkeys(own)] for own in held]
    needs = [[f"v{v}" for v in set(own) - set(held[u])] for u, own in enumerate(wanted)]
    return eic_sat.Instance(has, needs, coded=sums)


def small_caches(rng, nodes):
    return eic_sat.generate("small-caches", nodes=nodes), nodes * (nodes - 1)


def two_users(rng, blocks):
    """Each holds random sums, and wants others. Sun and Jafar show that a chain gives C."""
    held, wanted = (
        [[rng.getrandbits(blocks) | 1 for _ in range(count)] for _ in "uv"]
        for count in (blocks // 2, blocks // 3)
    )

    def chain(u, v):
        first = rank(held[u] + wanted[u]) - rank(held[u])
        before = held[u] + wanted[u] + held[v]
        return first + rank(before + wanted[v]) - rank(before)

    return of_vectors(held, wanted), max(chain(0, 1), chain(1, 0))


def function_retrieval(rng, users, copies, files):
    """The standard placement, with a sum of files as each user's demand."""
    packets = list(combinations(range(users), copies))
    demands = [rng.randrange(1, 2**files) for _ in range(users)]
    held, wanted = [[] for _ in demands], [[] for _ in demands]
    for number, packet in enumerate(packets):
        for user, demand in enumerate(demands):
            if user in packet:
                held[user] += [1 << number * files + file for file in range(files)]
            else:
                wanted[user].append(demand << number * files)
    length = comb(users, copies + 1) - comb(users - rank(demands), copies + 1)
    return of_vectors(held, wanted), length


def disguised_digraph(rng, n, p):
    """A random digraph in a random basis, which leaves its optimum as it was."""
    plain, basis = eic_sat.generate("random-digraph", n=n, p=p, seed=rng.randrange(10**9)), []
    while len(basis) < n:
        if rank([*basis, vector := rng.getrandbits(n)]) > len(basis):
            basis.append(vector)
    image = dict(zip(plain.blocks, basis, strict=True))
    sides = ([[image[b] for b in own] for own in s.values()] for s in (plain.has, plain.needs))
    return of_vectors(*sides), eic_sat.solve(plain, "centralized", exact=True).length


def evenodd(rng, q):
    return eic_sat.generate("evenodd", q=q), None


def reed_solomon(rng, n, k, q):
    return eic_sat.generate("reed-solomon", n=n, k=k, q=q), None


CASES = [
    (small_caches, [(8,), (30,)], "C"),
    (two_users, [(200,)], "C"),
    (function_retrieval, [(7, 2, 3)], "C"),
    (disguised_digraph, [(20, 0.5)], "C"),
    (evenodd, [(5,), (7,)], "D"),
    (reed_solomon, [(6, 4, 16), (14, 12, 16), (14, 10, 256)], "D"),
]
PLACEMENTS = [(6, 2, 6), (8, 2, 8), (10, 3, 4)]  # users, copies and files


def instances(folder):
    header("instance", "model", "uncoded", "known", "search", "bound", "seconds")
    for family, sizes, quantity in CASES:
        for arguments in sizes:
            (instance, known), model = family(Random(1000), *arguments), MODELS[quantity]
            found, seconds, _ = commanded(instance, folder, "--model", model)
            assert known is None or found.lower_bound <= known
            name = f"{family.__name__.replace('_', '-')} {', '.join(map(str, arguments))}"
            plain = eic_sat.solve(instance, model, method="uncoded").length
            lengths = plain, known or "-", found.length, found.lower_bound
            row(name, quantity, *lengths, f"{seconds:.1f}")


def sweeps():
    header("users", "copies", "files", "demands", "classes", "worst", "as published", "seconds")
    for nodes, copies, files in PLACEMENTS:
        given = {"nodes": nodes, "copies": copies, "files": files}
        placement = eic_sat.generate("coded-caching", placement=True, **given)
        start = time.perf_counter()
        found = eic_sat.sweep(placement)
        seconds, (_, worst, mean) = time.perf_counter() - start, known_rates(nodes, files)[copies]
        same = (found.worst, found.average) == ((worst,) * 2, (mean,) * 2)
        cells = f"{files**nodes:,}", len(found.rows), found.worst[1]
        row(nodes, copies, files, *cells, "yes" if same else "no", f"{seconds:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        instances(scratch)
    sweeps()
