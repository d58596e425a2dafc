"""Each bound is sound, and each is the best one somewhere."""

import random
from itertools import combinations

from certifying import value_of
from eic_sat import families
from eic_sat.algebra.gf2 import bits
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.counting import Counting
from eic_sat.proofs.kinds.cut_sets import CutSets
from eic_sat.proofs.kinds.group_prices import GroupTable
from eic_sat.search.heuristics.chain_search import find_chain
from eic_sat.search.steps import finish
from eic_sat.search.strategies.cut_sets import find_cutsets
from samples import as_instance, needs_core, optimum, small_cases


def test_chains_are_chains_and_bound_c():
    for instance, problem in small_cases(120):
        chain = find_chain(problem, 8)
        assert set(chain) <= set(problem.requests)
        for (node, block), (_, later) in combinations(chain, 2):
            assert block != later and not problem.has[node] >> later & 1
        assert len(chain) <= optimum(instance, "centralized")


def test_counting_and_cut_sets_bound_d():
    counting_wins = cuts_win = 0
    for instance, problem in small_cases(150):
        counted = value_of(Counting(), problem)
        cut = value_of(CutSets(finish(find_cutsets(problem))), problem)
        assert max(counted, cut) <= optimum(instance, "decentralized")
        counting_wins += counted > optimum(instance, "centralized")
        cuts_win += cut > max(counted, optimum(instance, "centralized"))
    assert counting_wins and cuts_win


def test_cut_sets_among_many_senders():
    problem = Problem.of(families.clique(12))
    assert value_of(CutSets(finish(find_cutsets(problem))), problem) == 2


@needs_core
def test_a_group_table_never_overprices_and_learns():
    rng = random.Random(0)
    for _, problem in small_cases(60):
        table = GroupTable(problem, rng.choice(problem.useful_senders))
        for subset in range(1, 1 << len(table.members), 3):
            group = tuple(table.members[index] for index in bits(subset))
            task = problem.with_requests(problem.requests[index] for index in group)
            price = max(j for j, family in enumerate(table.needing) if family >> subset & 1)
            assert price == len(find_chain(task, 64)) <= optimum(as_instance(task), "centralized")
    pentagon = as_instance(Problem.of(families.cycle(5)))
    helped = type(pentagon)({**pentagon.has, "h": pentagon.blocks}, pentagon.needs)
    table, everyone = GroupTable(Problem.of(helped), 5), (0, 1, 2, 3, 4)
    assert (2, everyone) in table.new_groups()
    table.learn(everyone, 3)
    assert (2, (0, 1, 2, 3)) in table.new_groups()
