"""Which rules of contraction keep each model's optimum, over all digraphs on five vertices.

A rule takes a vertex away, gives its successors to its predecessors, and counts one message. The
vertex's node may stay as a helper. D and T leave out the cases in which a block has no holder.
"""

import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from census import nauty
from common import MODELS, header, row
from eic_sat import Instance
from eic_sat.errors import InfeasibleError
from eic_sat.formats.loading import records
from eic_sat.search.methods.tiny import Tiny

RULES = {
    "no arc out": lambda out, into: not out,
    "one arc out": lambda out, into: len(out) == 1,
    "one arc in": lambda out, into: len(into) == 1,
    "one arc in and one out": lambda out, into: len(out) == len(into) == 1,
}


def contracted(has, vertex, helper):
    held = {u: own | has[vertex] if vertex in own else own for u, own in has.items()}
    left = {u for u, own in held.items() if u != vertex and u not in own}
    nodes = has if helper else left
    return Instance({u: held[u] & left for u in nodes}, {u: [u] for u in left})


def main():
    graphs = subprocess.check_output([nauty("geng"), "-q", "5"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "all.d6")
        path.write_bytes(subprocess.check_output([nauty("directg"), "-q"], input=graphs))
        instances = [record.parse() for record in records(path)]
    header(
        "vertex with", "its node", *(f"{quantity}: too low, too high, of" for quantity in MODELS)
    )
    for name, applies in RULES.items():
        for helper in False, True:
            signs = {model: Counter() for model in MODELS.values()}
            for instance in instances:
                has = {node: set(held) for node, held in instance.has.items()}
                for v in (v for v in has if applies(has[v], [u for u in has if v in has[u]])):
                    for model, counts in signs.items():
                        try:
                            rest = Tiny(contracted(has, v, helper)).optimum(model)
                            gap = rest + 1 - Tiny(instance).optimum(model)
                        except InfeasibleError:
                            continue
                        counts[(gap > 0) - (gap < 0)] += 1
            cells = (f"{c[-1]:,}, {c[1]:,}, {c.total():,}" for c in signs.values())
            row(name, "stays" if helper else "goes", *cells)


if __name__ == "__main__":
    main()
