"""When a slow check is made, and how much time is held back for it. The clock is played."""

from types import SimpleNamespace

import pytest

from eic_sat import Solution
from eic_sat.families import replica_layout
from eic_sat.search import tuning
from eic_sat.search.machinery import incumbent, reporter
from eic_sat.search.machinery.state import Worker
from eic_sat.search.steps import finish
from eic_sat.search.strategies.covers import by_kinds

BLOCKS = 200
GUESS = 6  # seconds for a check


@pytest.fixture
def run(monkeypatch, tune):
    tune(tuning.Reporting, a_request=GUESS / BLOCKS, an_entry=0, many_blocks=1)
    clock, heard = SimpleNamespace(now=0), []
    played = SimpleNamespace(monotonic=lambda: clock.now)
    for module in reporter, incumbent:
        monkeypatch.setattr(module, "time", played)
    instance = replica_layout(6, BLOCKS, 3, 0)
    best = incumbent.Incumbent(instance, Solution("decentralized", ()))
    return reporter.Reporter(best, heard.append), clock, heard


def reserve_after_announcing(best):
    best.announce()
    return best.reserve()


def test_the_first_code_is_not_given_up_for_a_check_of_the_uncoded_plan(run):
    best, clock, heard = run
    assert reserve_after_announcing(best) == 0
    clock.now += 0.9 * GUESS
    assert reserve_after_announcing(best) == 0 and not heard
    finish(by_kinds(best.best.codes.states[0], Worker(inline=True)))
    assert reserve_after_announcing(best) == pytest.approx(GUESS)
    assert best.solution(hurry=True).length < BLOCKS / 2


def test_the_uncoded_plan_is_announced_when_no_code_comes(run):
    best, clock, heard = run
    clock.now += 1.1 * GUESS
    assert reserve_after_announcing(best) == pytest.approx(GUESS)
    clock.now += 1
    reserve_after_announcing(best)
    assert [solution.length for solution in heard] == [BLOCKS]


@pytest.mark.parametrize(
    ("late", "saved", "too_late"),
    [(-0.1, 1, False), (0.1, 1, True), (0.1, BLOCKS // 10, False), (5, BLOCKS // 10, True)],
)
def test_only_a_much_shorter_code_is_checked_just_past_the_deadline(run, late, saved, too_late):
    first, clock, _ = run
    deadline = clock.now + GUESS / tuning.Reporting.margin - late
    best, state = reporter.Reporter(first.best, None, deadline), first.best.codes.states[0]
    assert not best.is_too_late()  # nothing has been checked yet
    best.solution()
    state.take(state.code[saved:])
    assert best.is_too_late() == too_late
