"""The task model as an assignment of requests to senders. See encodings/task.md."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from eic_sat.base import limits
from eic_sat.errors import require
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import Group, neighbourhood
from eic_sat.proofs.formulas.cnf import FALSE, holds
from eic_sat.proofs.formulas.fields import formula_over

Tasks = dict[int, tuple[Group, int]]  # by sender: its requests, and its number of messages


class Cut(NamedTuple):
    """A group of requests whose centralized optimum is at least `messages`.

    Each request that is left out saves at most one message, so a sender that is assigned all but
    t of the group sends at least `messages` - t.
    """

    group: Group
    messages: int

    @property
    def spare(self) -> int:
        return len(self.group) - self.messages


def require_possible(problem: Problem, cut: Cut) -> None:
    """No group needs more than its blocks sent plain."""
    blocks = {problem.requests[request][1] for request in cut.group}
    require(len(set(cut.group)) == len(cut.group), "a cut lists each request once")
    require(cut.messages <= len(blocks), "a cut asks for at most a message for each block")


def require_assignable(problem: Problem) -> None:
    """Refuse a problem whose assignment model would be too large."""
    choices = sum(
        (holders & problem.senders).bit_count() * needers.bit_count()
        for holders, needers in zip(problem.holders, problem.needers, strict=True)
    )
    limits.require_at_most(choices, limits.MAX_CLAUSES // 100, "choices of a sender for a request")


def neighbourhoods(problem: Problem) -> dict[int, Group]:
    require_assignable(problem)
    require(problem.is_sendable, "every needed block has a sender")
    return {sender: neighbourhood(problem, sender) for sender in problem.useful_senders}


class AssignmentFormula:
    """Satisfiable whenever T <= `length`, provided that every cut is true."""

    def __init__(self, problem: Problem, length: int, cuts: Sequence[Cut] = ()) -> None:
        self.problem = problem
        self.formula = formula = formula_over(problem.field)
        self.serves: dict[int, dict[int, int]] = {}
        self.sends: dict[int, list[int]] = {}  # literal i: the sender has more than i messages
        for sender, members in neighbourhoods(problem).items():
            most = min(length, problem.has[sender].bit_count())
            self.sends[sender] = sends = [formula.new() for _ in range(most)]
            self.serves[sender] = {request: formula.new() for request in members}
            for fewer, more in itertools.pairwise(sends):
                formula.add(fewer, -more)
            for serves in self.serves[sender].values():
                formula.add(-serves, *sends[:1])
        for request in range(problem.request_count):
            formula.add(*(s[request] for s in self.serves.values() if request in s))
        for excess in formula.total(list(self.sends.values()), length + 1)[length:]:
            formula.add(-excess)
        for cut in cuts:
            self.add(cut)

    def add(self, cut: Cut) -> None:
        require_possible(self.problem, cut)
        for sender, serves in self.serves.items():
            assigned = [serves[request] for request in cut.group if request in serves]
            if len(assigned) > cut.spare + 1:
                sends = [*self.sends[sender], FALSE]
                counted = self.formula.count(assigned, cut.spare + len(sends))
                for more, literal in zip(counted[cut.spare :], sends, strict=False):
                    self.formula.add(-more, literal)

    def tasks(self, model: Sequence[int]) -> Tasks:
        return {
            sender: (
                tuple(request for request, literal in serves.items() if holds(model, literal)),
                sum(holds(model, literal) for literal in self.sends[sender]),
            )
            for sender, serves in self.serves.items()
        }
