"""Break the automorphisms of a centralized formula whose rows are all pinned.

With every row pinned, a code has one matrix. An automorphism that maps the pinned blocks to each
other permutes that matrix's entries into another code's, so the greatest matrix of each orbit, in
any fixed order of the entries, meets all these constraints at once.
"""

from collections.abc import Sequence

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.errors import require
from eic_sat.proofs.formulas.centralized import Centralized
from eic_sat.proofs.formulas.cnf import TRUE


def are_breakable(encoding: Centralized, mappings: Sequence[Sequence[int]] = ()) -> bool:
    """Whether the formula is of that kind, and these permutations keep its arcs and its pins."""
    problem, pinned = encoding.problem, set(encoding.columns.pinned)
    plain = problem.request_count == problem.size and set(encoding.served) == {TRUE}
    if not plain or len(pinned) < encoding.length or problem.field != 2:  # others scale the rows
        return False
    arcs = arcs_of(encoding)
    return all(
        sorted(image) == list(range(problem.size))
        and {image[pin] for pin in pinned} == pinned
        and all(
            mask_of(image[b] for b in bits(own)) == arcs[image[a]] for a, own in enumerate(arcs)
        )
        for image in mappings
    )


def arcs_of(encoding: Centralized) -> list[int]:
    return [encoding.problem.has[node] for node, _ in encoding.problem.requests]


def compared_entries(encoding: Centralized) -> list[tuple[int, int]]:
    """Blocks and pins. The entries along arcs vary most, and automorphisms permute them."""
    columns, arcs = encoding.columns, arcs_of(encoding)
    return [(b, pin) for b in columns.free for pin in columns.pinned if arcs[pin] >> b & 1]


def break_automorphisms(encoding: Centralized, mappings: Sequence[Sequence[int]]) -> None:
    """Keep only the codes that none of these automorphisms makes greater."""
    require(are_breakable(encoding, mappings), "only automorphisms that keep the pins are broken")
    columns, formula, entries = encoding.columns, encoding.formula, compared_entries(encoding)
    row = {block: index for index, block in enumerate(columns.pinned)}
    for image in mappings:
        equal = TRUE
        for block, pin in entries:
            own, other = columns.of[block][row[pin]], columns.of[image[block]][row[image[pin]]]
            if own != other:
                formula.add(-equal, own, -other)
                still = formula.new()
                formula.add(-equal, own, still)
                formula.add(-equal, -other, still)
                equal = still
