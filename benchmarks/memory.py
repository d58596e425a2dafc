"""`encode` and `decode` on 2,000 packets in memory, beside plain XOR in numpy.

The baseline gets the packets as one array, and every message and decoding as a list of row numbers.
Only eic-sat is charged for working out the decoding, checking it, and making bytes.
"""

import timeit

import numpy as np

import eic_sat
from common import checked, header, row
from eic_sat.formats.objects import as_solution

PACKETS, SIZE = 2000, 1400
PLANS = {
    "3 copies on 8 nodes": ("replica-layout", {"nodes": 8, "copies": 3}, "search"),
    "lossy, 200 nodes": ("lossy-broadcast", {"nodes": 200, "p": 0.3}, "search"),
    "lossy, 20 nodes, random sums": ("lossy-broadcast", {"nodes": 20, "p": 0.3}, "random-linear"),
}


def plain(words, rows):
    return [np.bitwise_xor.reduce(words[numbers]) for numbers in rows]


def report(name, call, ours, words, rows):
    assert list(ours(0).values()) == [total.tobytes() for total in plain(words, rows)]
    seconds = min(timeit.timeit(lambda turn=turn: ours(turn), number=1) for turn in (1, 2, 3))
    baseline = min(timeit.repeat(lambda: plain(words, rows), number=1, repeat=3))
    terms = f"{sum(map(len, rows)):,}"
    row(
        name,
        call,
        terms,
        f"{1e3 * seconds:.1f}",
        f"{1e3 * baseline:.1f}",
        f"{seconds / baseline:.1f}",
    )


def measure(name, instance, method):
    solution = checked(instance, "centralized", method=method)
    copies = [as_solution(solution.to_dict()) for _ in range(4)]
    words = np.random.default_rng(0).integers(2**64, size=(PACKETS, SIZE // 8), dtype=np.uint64)
    data = {block: line.tobytes() for block, line in zip(instance.blocks, words, strict=True)}
    number = {block: place for place, block in enumerate(instance.blocks)}
    rows = [np.array([number[block] for block in blocks]) for _, blocks in solution.messages]
    report(name, "encode", lambda turn: eic_sat.encode(copies[turn], None, data), words, rows)
    air, node = eic_sat.encode(solution, None, data), instance.nodes[0]
    held, both = {block: data[block] for block in instance.has[node]}, [*words, *plain(words, rows)]
    rows = [
        np.array([PACKETS + position for position in e.messages] + [number[b] for b in e.side])
        for e in solution.decoding_at(node)
    ]
    report(
        name,
        "decode",
        lambda turn: eic_sat.decode(copies[turn], node, held, air),
        np.array(both),
        rows,
    )


def main():
    header("plan", "call", "terms", "ms", "numpy, ms", "ratio")
    for name, (family, arguments, method) in PLANS.items():
        measure(name, eic_sat.generate(family, blocks=PACKETS, seed=1000, **arguments), method)


if __name__ == "__main__":
    main()
