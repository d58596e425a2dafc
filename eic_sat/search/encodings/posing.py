"""From a question to its formula, and from a model to a code."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from eic_sat.algebra.gf2 import mask_of
from eic_sat.problem.chains import Chain
from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.proofs.formulas import automorphisms as symmetric
from eic_sat.proofs.formulas.centralized import Centralized
from eic_sat.proofs.formulas.cnf import TRUE, Formula
from eic_sat.proofs.formulas.columns import Case
from eic_sat.proofs.formulas.elimination import Elimination
from eic_sat.search import tuning
from eic_sat.search.encodings.cubes import Question
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.heuristics.greedy import sparsest
from eic_sat.search.symmetry import automorphisms


class Posed(NamedTuple):
    """A formula, the `bits` whose signs make its cubes, and the way to read a model's `code`."""

    formula: Formula
    bits: list[int]
    code: Callable[[Sequence[int]], Code]
    automorphisms: Sequence[Sequence[int]] = ()  # that it breaks


def pinned(
    problem: Problem,
    question: Question,
    case: Case,
    lacked: Mapping[int, Chain] | None,
    most_clauses: int | None,
) -> Posed:
    pins = Pins.of(problem, question)
    encoding, mappings = pins.encoding(question.length, lacked, case, most_clauses), []
    if question.central and not case:
        tuned, inline = tuning.Prover, most_clauses == tuning.Runner.inline_clauses
        mappings = broken(encoding, tuned.inline_symmetry_work if inline else tuned.symmetry_work)
    return Posed(
        encoding.formula, split_bits(encoding), lambda model: pins.code(encoding, model), mappings
    )


def eliminated(problem: Problem, question: Question, most_clauses: int | None) -> Posed:
    """Its cubes first fix the entries whose row and column lie in the most chains."""
    encoding = Elimination(problem, question.length, question.orders, most_clauses)
    uses = Counter(block for order in question.orders for _, block in order)
    entries = [
        (-uses[block] - uses[needed], bit)
        for (_, needed), row in encoding.matrix.items()
        for block, bit in row.items()
        if bit != TRUE
    ]
    bits = [bit for _, bit in sorted(entries)]
    return Posed(
        encoding.formula, bits, lambda model: sparsest(encoding.code(model), problem.field)
    )


def broken(encoding: Centralized, work: int) -> list[list[int]]:
    """Break the automorphisms that so much work finds, and return them."""
    if encoding.problem.size > tuning.Prover.most_symmetric or not symmetric.are_breakable(
        encoding
    ):
        return []
    order = dict.fromkeys(v for entry in symmetric.compared_entries(encoding) for v in entry)
    pins = mask_of(encoding.columns.pinned)
    mappings = automorphisms(symmetric.arcs_of(encoding), pins, list(order), work)
    symmetric.break_automorphisms(encoding, mappings)
    return mappings


def split_bits(encoding: Centralized) -> list[int]:
    """The entries of the columns along arcs from the pins, the column with the fewest first.
    After them come the bits of the decoders."""
    columns, holders, needers = encoding.columns, encoding.problem.holders, encoding.problem.needers
    along_arcs = [
        [
            columns.of[block][row]
            for row, pin in enumerate(columns.pinned)
            if holders[block] & needers[pin]
        ]
        for block in sorted(columns.free, key=lambda block: holders[block].bit_count())
    ]
    vectors = sorted(along_arcs, key=len) + encoding.decoders
    return [bit for vector in vectors for bit in vector if abs(bit) != TRUE]
