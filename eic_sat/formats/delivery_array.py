"""A cover as a delivery array, which `readers/matrices/pda.py` reads back."""

import re
from collections import Counter

from eic_sat.algebra.gf2 import bits
from eic_sat.base import limits
from eic_sat.formats.readers.matrices.pda import NO_NEED
from eic_sat.problem.instance import Instance
from eic_sat.problem.messages import Cover
from eic_sat.problem.numbered import by_block
from eic_sat.problem.words import counted

_Row = tuple[int, int]  # the holders of its packets, and which of the rows with those it is


def as_array(instance: Instance, cover: Cover) -> str:
    """A column for each node. A row has one needed block of each node, all with the same holders.

    An entry is the number of the clique that serves it, and after `^` that of any sender.
    """
    numbered, count = instance.numbered, len(instance.nodes)
    holders = by_block(numbered.held, len(instance.blocks))
    clique = {
        request: number for number, own in enumerate(cover.cliques) for request in own.requests
    }
    cells: dict[_Row, dict[int, int]] = {}
    place: dict[_Row, list[int]] = {}  # the numbers that end the label of its first block
    for node, blocks in enumerate(numbered.needed):
        seen = Counter[int]()
        for block in blocks:
            row, label = (holders[block], seen[holders[block]]), instance.blocks[block]
            seen[holders[block]] += 1
            cells.setdefault(row, {})[node] = clique[instance.nodes[node], label]
            place.setdefault(row, list(map(int, re.findall(r"(\d{1,9})(?=\Z|#\d+\Z)", label))))
    everyone = (1 << count) - 1
    rows = sorted(cells, key=place.__getitem__) + [(everyone, 0)] * (
        holders.count(everyone) // count
    )
    limits.require_at_most(len(rows) * count, limits.MAX_DENSE_CELLS // 20, "entries to print")
    order = list(dict.fromkeys(own for row in rows for own in cells.get(row, {}).values()))
    if rows and not (rows[0][0] and any(held & 1 for held, _ in rows)):
        order.reverse()  # a first row or column that counts up would be taken for a heading
    column = {node: f"^({number})" for number, node in enumerate(instance.nodes, 1)}
    names = {
        own: f"{n}{column.get(cover.cliques[own].sender or '', '')}"
        for n, own in enumerate(order, 1)
    }
    width, lines = max(map(len, names.values()), default=1), []
    for row in rows:
        own = dict.fromkeys(bits(row[0]), "*") | {
            u: names[c] for u, c in cells.get(row, {}).items()
        }
        lines.append(" ".join(own.get(node, NO_NEED).rjust(width) for node in range(count)))
    least = "proved least" if cover.optimal else "not proved least"
    size = f"{counted(cover.size, 'message')} for {counted(len(rows), 'packet')}"
    return "\n".join([f"# {size}, {least}", *lines])
