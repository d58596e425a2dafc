"""A code whose messages are shared out stays a code, and its peak is the least for that code."""

from dataclasses import replace
from random import Random

import pytest

import eic_sat
from eic_sat.problem.solution import Solution
from eic_sat.search.machinery.reporter import Reporter
from eic_sat.search.strategies.portfolio import explore
from eic_sat.search.weighted.best_plan import BestPlan
from eic_sat.search.weighted.plan import BytePlan
from eic_sat.search.weighted.stripes import striped
from samples import MODELS, after, general


@pytest.mark.parametrize("model", MODELS[1:])
def test_striped_plans_verify_and_keep_their_bytes(model):
    lowered = 0
    for seed in range(60):
        rng, plain = Random(seed), general(seed)
        sizes = {block: rng.choice([0, 1, 5, 1000, 1000, 777]) for block in plain.blocks}
        has = plain.has | {f"server {n}": plain.blocks for n in range(seed % 4)}
        costs = {node: rng.choice([1, 1, 2, 5]) for node in has}
        instance = eic_sat.Instance(
            has, plain.needs, listeners=plain.listeners, sizes=sizes, costs=costs
        )
        needed = {block: sizes[block] for _, block in instance.requests}
        best = BestPlan(instance, replace(Solution(model, ()), objective="peak", sizes=needed))
        whole = BytePlan.padded(after(instance, model, explore).code, best.weights)
        best.plan = striped(best.problem, best.weights, whole, model == "task")
        best.score = best.plan.score(best.weights)
        assert eic_sat.verify(instance, Reporter(best).solution()).valid, seed
        assert best.plan.loads().total() == whole.loads().total()
        assert best.score[0] <= whole.score(best.weights)[0] + 5 * len(whole.code)
        lowered += best.score[0] < whole.score(best.weights)[0]
    assert lowered > 30
