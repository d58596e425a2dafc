"""Run a method: set up its states, work on them, and keep the incumbent pointed at them."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

from eic_sat.base.labels import quoted
from eic_sat.errors import NotApplicableError
from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.proofs.witness import proved_elsewhere, strongest
from eic_sat.search import tuning
from eic_sat.search.heuristics.chain_search import quick_bound
from eic_sat.search.machinery.division import Division, coarser, decomposed
from eic_sat.search.machinery.incumbent import Incumbent
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.state import COVER, SearchState
from eic_sat.search.machinery.statistics import BOUND, CODE

if TYPE_CHECKING:
    from eic_sat.search.machinery.checkpoint import Checkpoint

REDUCTIONS = "reductions"  # in the statistics


def run_method(
    best: Incumbent,
    runner: Runner,
    start: Code | None,
    checkpoint: "Checkpoint | None" = None,
    logs: bool = False,
) -> None:
    """`start` is a code to resume from. With `logs`, refutations are logged as they are found."""
    problem, model, method = best.problem, best.template.model, best.template.method
    if method in ("exact", "search"):
        with runner.statistics.timing(REDUCTIONS):
            parts = decomposed(problem, model, start, runner.budget.end)
        if checkpoint is not None:
            parts = checkpoint.fitting(parts, coarser(problem, model))
        best.codes = best.bounds = parts
        for state in parts.states:
            state.logs = logs
        if parts.reduced or parts.settled:
            runner.statistics.credit(REDUCTIONS, BOUND)
        if parts.reduced and parts.length() < len(start or problem.holders):
            runner.statistics.credit(REDUCTIONS, CODE)
        if len(parts.states) == 1:
            known = best.floor.value - parts.settled_bound - parts.reduced
            parts.states[0].take(proved_elsewhere(known, best.floor.proof))
        with checkpoint.keeping(parts, runner) if checkpoint else nullcontext(runner) as own:
            return own.settle(parts, max(best.floor.value, best.enough))
    if method == "cover":
        return cover_then_code(best, runner)
    return _baseline(best, runner)


def _baseline(best: Incumbent, runner: Runner) -> None:
    from eic_sat.search.heuristics import baselines

    problem, model, method = best.problem, best.template.model, best.template.method
    best.floor = strongest(quick_bound(problem, best.central), best.floor)
    if method == "two-approx":
        _build(best, runner, baselines.two_approximation, _centralized_code(best, runner))
    elif method == "greedy-cover":
        _build(best, runner, baselines.greedy_cover, best.central)
    elif method == "caching-delivery":
        _build(best, runner, baselines.caching_delivery, best.central, model == TASK)
    elif method == "matching":
        _build(best, runner, baselines.matching, best.central)
    elif method == "random-linear":
        _build(best, runner, baselines.random_linear, best.central, runner.seed)
    elif method == "ldg":
        _build(best, runner, baselines.least_difference)
    elif method == "cycle-cover":
        _build(best, runner, baselines.cycle_cover)


def _centralized_code(best: Incumbent, runner: Runner) -> Code:
    """The best that the time allows, for the paper's Algorithm 1."""
    for number in sorted(best.instance.numbered.silent):
        if best.instance.numbered.needed[number]:
            node = best.instance.nodes[number]
            raise NotApplicableError(
                f"two-approx needs each node with a request to send; {quoted(node)} only listens"
            )
    best.bounds = parts = decomposed(best.problem, CENTRALIZED, None, runner.budget.end)
    runner.share(tuning.Methods.centralized_share).settle(parts)
    if parts.length() > parts.least():
        runner.warn(
            "the centralized code is not proved optimal, so the factor of two is not guaranteed"
        )
    return parts.code()


def _build(best: Incumbent, runner: Runner, baseline: Callable[..., Code], *more: object) -> None:
    method, problem = best.template.method, best.problem
    with runner.statistics.timing(method):
        code = runner.call(
            problem.request_count <= tuning.Methods.inline_requests, baseline, problem, *more
        )
    if code is None:
        runner.warn(f"{method} did not finish, so this plan is uncoded")
    else:
        best.codes = Division(settled=code)
        runner.statistics.credit(method, CODE)


def cover_then_code(best: Incumbent, runner: Runner) -> None:
    """With a server, the cliques are the code: a one-shot delivery."""
    from eic_sat.search.heuristics.tasks import concentrated, tasks_of

    problem = best.problem
    best.floor = quick_bound(problem, best.central)
    best.bounds = decomposed(problem, best.template.model, None, runner.budget.end)
    covered = _with_server(problem) if best.central else problem
    best.codes = best.cliques = covering = decomposed(covered, COVER, None, runner.budget.end)
    runner.run_inline(best.bounds.states)
    if best.central:
        return runner.settle(covering, best.bound().value)
    runner.share(tuning.Methods.covering_share).settle(covering, best.bound().value)

    cliques = concentrated(problem, covering.code())
    best.cliques = Division(settled=cliques, settled_bound=covering.least())
    tasks = tasks_of(problem, cliques)
    states = [SearchState(task, CENTRALIZED, rows) for _, task, rows in tasks]
    best.codes = Division(states, senders=[sender for sender, *_ in tasks])
    runner.settle(best.codes, best.bound().value)


def _with_server(problem: Problem) -> Problem:
    """Only one more node sends, and it holds every block."""
    server = 1 << problem.node_count
    holders = tuple([nodes | server for nodes in problem.holders])
    return replace(problem, node_count=problem.node_count + 1, senders=server, holders=holders)
