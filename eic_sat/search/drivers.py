"""One driver for each method: set up the boards, run them, and keep the tracker pointed at them."""

from collections.abc import Callable

from eic_sat.bounds.quick import Bound, quick_bound
from eic_sat.errors import NotApplicableError
from eic_sat.heuristics import baselines
from eic_sat.labels import quoted
from eic_sat.problem import Code, Problem
from eic_sat.search.runner import Runner
from eic_sat.search.tracker import Parts, Tracker
from eic_sat.solution import CENTRALIZED

_SHORT = 150  # requests for which every baseline takes a moment


def search(tracker: Tracker, runner: Runner, start: Code | None, known: Bound | None) -> None:
    """The portfolio, from the code `start` and the proved bound `known`."""
    parts = Parts(tracker.problem, tracker.template.model, start)
    floor = known or Bound(0, "")
    if len(parts.boards) == 1:
        parts.boards[0].take(Bound(floor.value - len(parts.acyclic), floor.proof))
    tracker.follow(parts)
    tracker.parts = parts
    tracker.bound = lambda: max(parts.bound(), floor, key=lambda bound: bound.value)
    runner.settle(parts.boards, floor.value - len(parts.acyclic))


def baseline(tracker: Tracker, runner: Runner) -> None:
    problem, method = tracker.problem, tracker.template.method
    bound = quick_bound(problem, tracker.central)
    tracker.bound = lambda: bound
    if method == "greedy-cover":
        _build(tracker, runner, baselines.greedy_cover, problem, tracker.central)
    elif method == "ldg":
        _build(tracker, runner, baselines.least_difference, problem)
    elif method == "cycle-cover":
        _build(tracker, runner, baselines.cycle_cover, problem)


def two_approximation(tracker: Tracker, runner: Runner) -> None:
    """The paper's Algorithm 1, on the best centralized code that the time allows."""
    for node in tracker.instance.listeners:
        if tracker.instance.needs[node]:
            raise NotApplicableError(
                f"two-approx needs each node with a request to send; {quoted(node)} only listens"
            )
    problem = tracker.problem
    parts, bound = Parts(problem, CENTRALIZED), quick_bound(problem, central=False)
    tracker.bound = lambda: max(bound, parts.bound(), key=lambda bound: bound.value)
    tracker.parts = parts
    runner.share(0.75).settle(parts.boards)
    if parts.length() > parts.bound().value:
        runner.warnings.append(
            "the centralized code is not proved optimal, so the factor of two is not guaranteed"
        )
    _build(tracker, runner, baselines.two_approximation, problem, parts.code())


def _build(
    tracker: Tracker, runner: Runner, method: Callable[..., Code], problem: Problem, *more: object
) -> None:
    code = runner.call(problem.request_count <= _SHORT, method, problem, *more)
    if code is None:
        runner.warnings.append(f"{tracker.template.method} did not finish, so this plan is uncoded")
    else:
        tracker.hold(code)
