"""One small certificate of each kind of witness."""

import json

import eic_sat
from eic_sat.problem.masks import Problem
from eic_sat.proofs import certificate, checking
from eic_sat.proofs.checking import certificate_text
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import bound_of, proved_elsewhere, read, shown
from eic_sat.search.completion import completed
from eic_sat.search.machinery.division import undivided
from running import FROZEN

STORED = FROZEN / "certificates"
VARIANTS = {  # with proofs in LRAT
    "cubes": "decentralized-refutation",
    "cases": "centralized-refutation",
    "automorphisms": "centralized-refutation",
}
KINDS = [
    *VARIANTS,
    "elimination-refutation",
    "chain",
    "counting",
    "cut-sets",
    "parts",
    "centralized-refutation",
    "decentralized-refutation",
    "reversal",
    "implied-requests",
    "group-prices",
    "group-cases",
    "assignment-refutation",
]


def strongest(instance, model, target, field=2, division=None):
    """The text of a certificate, made in this process.

    Without a `division` that has been searched, it starts from the bare claim of `target`.
    """
    scope = Scope.of(instance, model, Problem.of(instance, field))
    if division is None:
        division = undivided(scope.problem, model)
        division.states[0].take(proved_elsewhere(min(target, scope.problem.size), "a claim"))
    for own, state in zip(division.scopes(scope), division.states, strict=True):
        for bound in completed(own, state):
            state.take(bound)
    bound = division.bound(lambda state: state.complete)
    given = instance, scope, "messages", bound.witness, bound.value
    return certificate_text(*given, split=1, field=field)[1]


def certified_bound(instance, path, *wanted):
    return checking.certified_bound(instance, certificate.read(path), *wanted)


def witnessed(instance, witness, model):
    """What a stored witness shows, whatever is claimed beside it."""
    scope = Scope.of(instance, model)
    return shown(read({"witness": witness}, scope), scope)


def value_of(witness, problem, model="task"):
    return bound_of(witness, Scope(problem, model)).value


def stored(kind):
    """The frozen instance, solution and certificate content for a kind of witness."""
    folder = STORED / kind
    content = json.loads((folder / "certificate.json").read_text())
    del content["checksum"]
    return (
        eic_sat.load(folder / "instance.json"),
        eic_sat.load_solution(folder / "solution.json"),
        content,
    )
