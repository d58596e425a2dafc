"""Seeded random instances, and ways to look inside the solver."""

import random
from functools import cache
from math import inf

import pytest

import eic_sat
from eic_sat import Instance, core
from eic_sat.algebra.gf2 import bits
from eic_sat.problem.masks import Problem
from eic_sat.search.engines.sat import SatSolver
from eic_sat.search.machinery.scheduler import Entry, interleaved, loaded
from eic_sat.search.machinery.state import COVER, SearchState, Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies.prover import eliminate, prove
from oracle import Oracle

MODELS = ("centralized", "decentralized", "task")


@cache
def general(seed, most_blocks=5):
    """Several needs a node, shared needs, helpers, listeners and unneeded blocks all occur.

    One seed in three has one request a node, where the models differ more often.
    """
    rng = random.Random(seed)
    while True:
        blocks = range(rng.randint(3, most_blocks) if seed % 3 else most_blocks)
        nodes, density = range(rng.randint(len(blocks) - 1, 7)), rng.uniform(0.3, 0.7)
        needs = [[b for b in blocks if (rng.random() < 0.3 if seed % 3 else b == u)] for u in nodes]
        has = [[b for b in blocks if b not in n and rng.random() < density] for n in needs]
        listeners = [f"n{u + 1}" for u in nodes if seed % 2 and rng.random() < 0.25]
        instance = Instance(has, needs, listeners=listeners, name=f"seed {seed}")
        available = {b for sender in instance.senders for b in instance.has[sender]}
        if instance.requests and all(block in available for _, block in instance.requests):
            return instance


@cache
def optimum(instance, model):
    return Oracle(instance).optimum(model)


def small_cases(count, start=0):
    """Instances, each with the solver's view of it."""
    return [(general(seed), Problem.of(general(seed))) for seed in range(start, start + count)]


def is_valid(instance, model, code, field=2):
    """Whether a code in the solver's numbering passes the verifier."""
    names = [instance.blocks[block] for block in Problem.of(instance).origin]
    messages = [
        {
            "sender": None if sender < 0 else instance.nodes[sender],
            "blocks": [names[block] for block in blocks],
        }
        | ({"coefficients": coefficients} if coefficients else {})
        for sender, blocks, coefficients in code
    ]
    return eic_sat.verify(instance, {"model": model, "field": field, "messages": messages}).valid


def after(instance, model, *strategies, effort=inf, field=2):
    """The state that these strategies leave, one after another. Its code is verified."""
    state = SearchState(Problem.of(instance, field=field), model)
    for strategy in strategies:
        finish(limited(loaded(strategy)(state, Worker()), effort))
    assert is_valid(instance, "task" if model == COVER else model, state.code, field)
    return state


def as_instance(problem):
    nodes = range(problem.node_count)
    return Instance(
        [bits(problem.has[node]) for node in nodes],
        [bits(problem.needs[node]) for node in nodes],
        listeners=[f"n{node + 1}" for node in nodes if not problem.senders >> node & 1],
    )


def satisfiable(formula):
    """A model, or None."""
    solver = SatSolver(formula)
    return solver.model() if finish(solver.steps()) else None


needs_core = pytest.mark.skipif(not core.AVAILABLE, reason="needs the compiled core")


def by_cubes(state, worker):
    """Seven workers take turns, so that each formula's questions are cut into cubes at once."""

    def entry(strategy, number):
        own = Worker(number=number, total=7)
        return Entry(f"{strategy.__name__} {number}", lambda *_: strategy(state, own), MODELS)

    return interleaved(
        [entry(prove, 0), entry(prove, 3), entry(eliminate, 1), entry(eliminate, 4)], state, worker
    )
