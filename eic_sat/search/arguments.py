"""Put a run's bound into words. In place of a search, it may find a lighter argument."""

from eic_sat.problem.argument import Lines
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.proofs.kinds.group_cases import GroupCases
from eic_sat.proofs.refutation import Refutation
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import Bound, Unlogged, Witness, explained
from eic_sat.search import tuning
from eic_sat.search.machinery.division import divided
from eic_sat.search.machinery.scheduler import over_parts
from eic_sat.search.machinery.state import Worker
from eic_sat.search.steps import limited
from eic_sat.search.strategies.portfolio import bounds_alone


def lines_for(
    instance: Instance, model: str, problem: Problem, bound: Bound, thorough: bool
) -> Lines:
    witness = bound.witness
    if not problem.size:
        return ["No node needs anything."]
    if thorough and _rests_on_a_search(witness):
        parts = divided(problem, model)
        for _ in limited(
            over_parts(bounds_alone, parts.states, Worker()), tuning.Reporting.lighter_effort
        ):
            if parts.least() >= bound.value:
                break
        witness = parts.bound().witness if parts.least() == bound.value else witness
    return explained(witness, Scope.of(instance, model, problem))


def _rests_on_a_search(witness: Witness) -> bool:
    return isinstance(witness, Unlogged | Refutation | GroupCases) or any(
        map(_rests_on_a_search, witness.inner)
    )
