"""What soundness needs is enforced, and what memory needs is foreseen."""

from fractions import Fraction

import pytest

from certifying import value_of
from eic_sat import Instance, families
from eic_sat.errors import InternalError
from eic_sat.problem.code import Row
from eic_sat.problem.masks import Problem
from eic_sat.proofs.formulas.assignment import AssignmentFormula, Cut
from eic_sat.proofs.formulas.centralized import Centralized, centralized_size
from eic_sat.proofs.formulas.decentralized import Decentralized, decentralized_size
from eic_sat.proofs.kinds.chain import Turns
from eic_sat.proofs.kinds.counting import Counting
from eic_sat.proofs.kinds.cut_sets import CutSet, CutSets
from eic_sat.proofs.kinds.group_prices import GroupTable
from eic_sat.proofs.witness import Unlogged
from eic_sat.search.encodings.task import AssignmentProgram, TaskBased, chain_cuts, task_size
from eic_sat.search.heuristics.chain_search import find_chain, lacked_chains
from eic_sat.search.machinery.state import SearchState
from layouts import as_instance, layout

RING = Problem.of(families.cycle(5))
UNHELD = Problem.of(Instance([[], []], [[0], [0]]))
LACKED = lacked_chains(RING)


@pytest.mark.parametrize(
    ("build", "claim"),
    [
        (lambda: Centralized(RING, 6, []), "no more rows than blocks"),
        (lambda: Centralized(RING, 1, [(0, 0), (2, 2)]), "has a row"),
        (lambda: Centralized(RING, 2, [(0, 0)], (True, True)), "has a row"),
        (lambda: Centralized(RING, 3, [(0, 0), (1, 1)]), "form a chain"),
        (lambda: Centralized(RING, 3, [(0, 2)]), "form a chain"),
        (lambda: Centralized(RING, 3, [(0, 0), (0, 0)]), "form a chain"),
        (lambda: Decentralized(RING, 3, [], {**LACKED, 0: [(1, 1)]}), "lacks its chain"),
        (lambda: Decentralized(UNHELD, 1, [], {}), "has a sender"),
        (lambda: AssignmentFormula(UNHELD, 1), "has a sender"),
        (lambda: AssignmentFormula(RING, 3, [Cut((0, 1), 3)]), "a message for each block"),
        (lambda: AssignmentProgram(RING, [Cut((0, 0), 1)]), "each request once"),
        (lambda: GroupTable(RING, 0).learn((1, 4), 3), "a message for each request"),
        (lambda: value_of(Counting(), UNHELD), "has a holder"),
        (lambda: value_of(CutSets([CutSet(0, Turns([]), Fraction(-1))]), RING), "is negative"),
    ],
)
def test_a_broken_precondition_raises(build, claim):
    with pytest.raises(InternalError, match=claim):
        build()


def test_a_bound_and_a_code_that_cross_raise_in_either_order():
    code, bound = [Row(-1, (0, 1)), Row(-1, (2, 3)), Row(-1, (4,))], Unlogged(4, "a slip")
    for first, second in ((code, bound), (bound, code)):
        state = SearchState(RING, "centralized")
        state.post(first)
        with pytest.raises(InternalError, match="a slip gave 4, above a code of length 3"):
            state.post(second)


@pytest.mark.parametrize("seed", range(8))
def test_the_foreseen_size_covers_the_whole_formula(seed):
    problem = Problem.of(as_instance(layout(seed)))
    chain, lacked = find_chain(problem)[: -1 - seed % 3], lacked_chains(problem)
    length = len(chain) + 1 + seed % 2
    assignment = len(AssignmentFormula(problem, length, chain_cuts(problem)).formula.clauses)
    for encoding, foreseen in (
        (Centralized(problem, length, chain), centralized_size(problem, length, chain)),
        (
            Decentralized(problem, length, chain, lacked),
            decentralized_size(problem, length, chain, lacked),
        ),
        (TaskBased(problem, length), task_size(problem, length) + assignment),
    ):
        assert foreseen / 5 <= len(encoding.formula.clauses) <= foreseen
