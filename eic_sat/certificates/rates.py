"""Work out the bound on the rate that a certificate establishes, without searching.

Only arguments that hold for all codes are accepted here, and nothing is rounded.
"""

from fractions import Fraction

from eic_sat.algebra.gf2 import bits
from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.certificates import file, premises
from eic_sat.certificates.file import Rejected, Witness
from eic_sat.certificates.premises import field
from eic_sat.certificates.scope import Scope
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED, TASK
from eic_sat.search.bounds import shannon
from eic_sat.search.bounds.counting import counting_rate, merged
from eic_sat.search.bounds.cutset import CutSet, cutset_rate
from eic_sat.search.methods import RATE


def is_for_rate(content: Witness) -> bool:
    return content.get("format") == file.EXTENDED_FORMAT and content.get("objective") == RATE


def certified_rate(instance: Instance, content: Witness, model: str) -> Fraction:
    """The bound for `model`. Raises Rejected."""
    file.require_objective(content, RATE)
    if (own := premises.model(instance, content, model)) == TASK:
        raise Rejected("rates are certified only in the centralized and decentralized models")
    bound = witnessed_rate(Scope.of(instance), own, content.get("witness"))
    premises.require_claim(content, bound)
    return bound


def holds_for_all_codes(instance: Instance, content: Witness) -> bool:
    """Whether a certificate for messages, which has been checked, is one for the rate as well."""
    model = DECENTRALIZED if content["model"] == TASK else content["model"]
    scope = Scope.of(instance.split(content["split"]))
    try:
        return bool(witnessed_rate(scope, model, content["witness"]) >= content["lower_bound"])
    except Rejected:
        return False


def witnessed_rate(scope: Scope, model: str, witness: object, depth: int = 0) -> Fraction:
    limits.require_at_most(depth, limits.MAX_NESTING, "levels of witnesses")
    problem, kind = scope.problem, field(witness, "kind", str)
    if kind == "chain":
        return Fraction(len(premises.chain(scope, field(witness, "requests", list))))
    if kind == "parts":
        parts = premises.parts(scope, model, witness)
        return Fraction(sum(witnessed_rate(*part, depth + 1) for part in parts))
    if kind == "shannon":
        return _shannon(scope, model, witness)
    if model != CENTRALIZED:
        if kind == "counting":
            return counting_rate(problem)
        if kind == "merged-counting":
            return counting_rate(merged(problem, premises.mergers(scope, witness)))
        if kind == "cut-sets":
            cuts = [_cut(scope, cut) for cut in field(witness, "cuts", list)]
            return cutset_rate(bits(problem.senders), cuts)
    raise Rejected(f"a witness of kind {quoted(kind)} proves nothing about the {model} rate")


def _cut(scope: Scope, cut: object) -> CutSet:
    silent, multiplier = premises.weighed_cut(scope, cut)
    chain = premises.chain(scope, field(field(cut, "witness", dict), "requests", list), silent)
    return CutSet(silent, len(chain), multiplier)


def _shannon(scope: Scope, model: str, witness: object) -> Fraction:
    scope, own = premises.some_requests(scope, witness), field(witness, "model", str)
    if own not in (CENTRALIZED, model):
        raise Rejected(f"Shannon's bound for {quoted(own)} proves nothing in the {model} model")
    variables = shannon.Variables(scope.problem, own == CENTRALIZED)
    limits.require_at_most(variables.count, shannon.MOST_VARIABLES, "variables for Shannon's LP")
    count, denominator = variables.count, field(witness, "denominator", int)
    symmetries = [_numbers(image, count) for image in field(witness, "symmetries", list)]
    terms = [shannon.Term(*_numbers(term, 4)) for term in field(witness, "terms", list)]
    if not all(map(variables.is_symmetry, symmetries)):
        raise Rejected("one of its symmetries is none")
    if denominator < 1 or any(t.given >> count or max(t.first, t.second) >= count for t in terms):
        raise Rejected("a term or the denominator is out of range")
    return shannon.shannon_rate(variables, shannon.Proof(symmetries, terms, denominator))


def _numbers(listed: object, count: int) -> list[int]:
    if (
        not isinstance(listed, list)
        or [type(n) is int and n >= 0 for n in listed] != [True] * count
    ):
        raise Rejected(f"a symmetry or a term is not a list of {count} whole numbers")
    return listed
