"""Break the automorphisms of a centralized formula whose rows are all pinned."""

from eic_sat.algebra.gf2 import mask_of
from eic_sat.errors import require
from eic_sat.proofs.formulas.centralized import Centralized
from eic_sat.proofs.formulas.cnf import TRUE
from eic_sat.search import tuning
from eic_sat.search.symmetry import automorphisms


def break_automorphisms(encoding: Centralized) -> int:
    """Keep only the codes that no automorphism makes greater. Returns how many were used.

    With every row pinned, a code has one matrix. An automorphism that maps the pinned blocks to
    each other permutes that matrix's entries into another code's, so the greatest matrix of each
    orbit, in any fixed order of the entries, meets all these constraints at once.
    """
    problem, columns, formula = encoding.problem, encoding.columns, encoding.formula
    if len(columns.pinned) < encoding.length or problem.request_count != problem.size:
        return 0
    require(set(encoding.served) == {TRUE}, "automorphisms are broken only when all must be served")
    if (
        problem.size > tuning.Prover.most_symmetric or problem.field != 2
    ):  # others also fix the scale of each row
        return 0
    arcs = [problem.has[node] for node, _ in problem.requests]
    row = {block: index for index, block in enumerate(columns.pinned)}
    # The entries along arcs are the ones that vary most, and automorphisms permute them.
    entries = [(block, pin) for block in columns.free for pin in row if arcs[pin] >> block & 1]
    order = list(dict.fromkeys(vertex for entry in entries for vertex in entry))
    mappings = automorphisms(arcs, mask_of(row), order)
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
    return len(mappings)
