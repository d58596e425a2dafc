"""The paper's Algorithm 2: a least cover by neighbourhood cliques, then a code for each task."""

from collections import Counter

from eic_sat.algebra.gf2 import bits
from eic_sat.problem.code import Code, Pair
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED
from eic_sat.search.heuristics.chain_search import quick_bound
from eic_sat.search.heuristics.cliques import served_by
from eic_sat.search.machinery.division import Division, decomposed
from eic_sat.search.machinery.incumbent import Incumbent
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.state import COVER, SearchState

_COVERING_SHARE = 0.8  # of the time


def cover_then_code(best: Incumbent, runner: Runner) -> None:
    problem = best.problem
    best.floor = quick_bound(problem, central=False)
    best.bounds = decomposed(problem, best.template.model, None, runner.budget.end)
    best.codes = best.cliques = covering = decomposed(problem, COVER, None, runner.budget.end)
    runner.run_inline(best.bounds.states)
    runner.share(_COVERING_SHARE).settle(covering, best.bound().value)

    cliques = _concentrated(problem, covering.code())
    best.cliques = Division(settled=cliques, settled_bound=covering.least())
    best.codes = _tasks(problem, cliques)
    runner.settle(best.codes, best.bound().value)


def _concentrated(problem: Problem, cliques: Code) -> Code:
    """Prefer the senders that could send the most cliques: larger tasks leave more to code."""
    able = [bits(problem.senders_of(row.blocks)) for row in cliques]
    reach = Counter(sender for senders in able for sender in senders)
    chosen = (max(senders, key=reach.__getitem__) for senders in able)
    return [row._replace(sender=sender) for sender, row in zip(chosen, cliques, strict=True)]


def _tasks(problem: Problem, cliques: Code) -> Division:
    """A centralized problem for each sender, starting from its cliques."""
    tasks: dict[int, tuple[Code, list[Pair]]] = {}
    for row, requests in served_by(problem, sorted(cliques)):
        rows, asked = tasks.setdefault(row.sender, ([], []))
        rows.append(row)
        asked += requests
    states = []
    for rows, asked in tasks.values():
        task = problem.with_requests(asked).compact()
        states.append(SearchState(task, CENTRALIZED, task.lower(rows)))
    return Division(states, senders=list(tasks))
