"""Work out the bound that a certificate establishes, without searching.

Every formula is built again from the instance, and every number is computed again.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction

from eic_sat.base.amounts import Exact, exact, simplest, spelled
from eic_sat.base.amounts import written as in_full
from eic_sat.base.labels import described, quoted
from eic_sat.errors import InfeasibleError, InternalError, require
from eic_sat.problem.argument import Lines
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.rate import RATE
from eic_sat.problem.solution import (
    CENTRALIZED,
    DECENTRALIZED,
    MESSAGES,
    MODELS,
    PEAK,
    TASK,
    Solution,
)
from eic_sat.problem.weights import Weights
from eic_sat.proofs import certificate
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.logs import Log, Refuter
from eic_sat.proofs.scope import Json, Rejected, Scope, field
from eic_sat.proofs.witness import Witness, explained, read, shown, written


def certified_bound(
    instance: Instance,
    content: Json,
    model: str | None = None,
    split: int | None = None,
    field_size: int | None = None,
    refuter: Callable[[Formula, Log], None] | None = None,
) -> int:
    """The bound for this model, split and field, or by default its own. Raises Rejected.

    A `refuter` checks a logged proof against its formula.
    """
    certificate.require_objective(content, MESSAGES)
    if field_size not in (None, own_field := certificate.field_size(content)):
        raise Rejected(f"it is for GF({own_field}), not GF({field_size})")
    own_model, own_split = _model(instance, content, model), field(content, "split", int)
    if own_split < 1 or split not in (None, own_split):
        raise Rejected(f"it is for a split of {described(own_split)}, not {split or 1}")
    cut = instance.split(own_split)
    scope = replace(
        Scope.of(cut, own_model, Problem.of(cut, own_field)), refuter=refuter or Refuter()
    )
    bound = shown(read(content, scope), scope)
    field(content, "lower_bound", int)
    _require_claim(content, bound)
    return int(bound)


def is_for_rate(content: Json) -> bool:
    return content.get("format") == certificate.EXTENDED_FORMAT and content.get("objective") == RATE


def certified_rate(instance: Instance, content: Json, model: str) -> Fraction:
    """The bound on the rate of all codes in `model`. Raises Rejected."""
    certificate.require_objective(content, RATE)
    _require_plain(instance)
    if (own := _model(instance, content, model)) == TASK:
        raise Rejected("rates are certified only in the centralized and decentralized models")
    _require_claim(content, rate := _rate(instance, own, content))
    return rate


def holds_for_all_codes(instance: Instance, content: Json) -> bool:
    """Whether a certificate for messages, which has been checked, is one for the rate as well."""
    model = DECENTRALIZED if content["model"] == TASK else content["model"]
    try:
        return bool(
            _rate(instance.split(content["split"]), model, content) >= content["lower_bound"]
        )
    except Rejected:
        return False


def certified_value(instance: Instance, content: Json, wanted: Solution) -> Exact:
    """The bound for the model, objective and sizes of `wanted`. Raises Rejected."""
    certificate.require_objective(content, wanted.objective)
    _require_plain(instance)
    model = _model(instance, content, wanted.model)
    if wanted.model != CENTRALIZED:  # its chain is priced at the senders' costs
        _require_sendable(instance)
    scope = Scope.of(instance, model)
    own = replace(scope, weights=(weights := weights_for(instance, scope, wanted)))
    for key, digest in weight_digests(scope, weights).items():
        if content.get(key) != digest:
            raise Rejected(f"it was made for other {key}")
    _require_claim(content, shown(witness := read(content, own), own) * weights.unit)
    scope = replace(scope, model=wanted.model)
    weights = weights_for(instance, scope, wanted)
    return simplest(shown(witness, replace(scope, weights=weights)) * weights.unit)


def certified_argument(instance: Instance, content: Json, wanted: Solution) -> Lines:
    """In words, a certificate that has been checked for this solution."""
    if wanted.weighted:
        scope = Scope.of(instance, wanted.model)
        scope = replace(scope, weights=weights_for(instance, scope, wanted))
    elif is_for_rate(content):
        scope = replace(Scope.of(instance, content["model"]), rate=True)
    else:
        cut = instance.split(content["split"])
        scope = Scope.of(cut, content["model"], Problem.of(cut, certificate.field_size(content)))
    return explained(read(content, scope), scope)


def certificate_text(
    instance: Instance,
    scope: Scope,
    objective: str,
    witness: Witness,
    least: Exact,
    **claims: object,
) -> tuple[Exact, str]:
    """The bound that a witness of ours shows, which must reach `least`, and its file.

    The witness is read back and checked first, but for the slow checks. `instance` is uncut.
    """
    data = written(witness, scope)
    try:
        bound = shown(read({"witness": data}, scope), scope)
    except Rejected as reason:
        raise InternalError(f"internal error: the checker rejects a bound: {reason}") from None
    require(bound >= least, "a witness shows as much once it is written")
    if scope.weights is not None:
        claims |= weight_digests(scope, scope.weights)
    unit = 1 if scope.weights is None else scope.weights.unit
    stated = str(bound) if objective == RATE else spelled(bound * unit)
    content = certificate.envelope(instance, scope.model, objective, stated, data, **claims)
    return bound, certificate.sealed(content)


def weights_for(instance: Instance, scope: Scope, wanted: Solution) -> Weights:
    if lacking := [block for block in scope.blocks.labels if block not in wanted.sizes]:
        raise Rejected(f"the solution gives no size for block {quoted(lacking[0])}")
    sizes = [wanted.sizes[block] for block in scope.blocks.labels]
    central, peak = scope.model == CENTRALIZED, wanted.objective == PEAK
    return Weights.of(instance, scope.problem, sizes, central, peak)


def weight_digests(scope: Scope, weights: Weights) -> Mapping[str, str]:
    """What binds a certificate to the sizes and costs that its bound is computed from."""
    prices = {} if weights.central else weights.prices
    costs = {scope.nodes[sender]: str(price * weights.unit) for sender, price in prices.items()}
    sizes = dict(zip(scope.blocks.labels, weights.sizes, strict=True))
    return {"sizes": certificate.digest(sizes), "costs": certificate.digest(costs)}


def _rate(instance: Instance, model: str, content: Json) -> Fraction:
    problem = Problem.of(instance, certificate.field_size(content) if instance.coded else 2)
    scope = replace(Scope.of(instance, model, problem), rate=True)
    return Fraction(shown(read(content, scope), scope))


def _model(instance: Instance, content: Json, wanted: str | None) -> str:
    """The model of a certificate that is for this instance, and bounds the `wanted` model."""
    if content.get("instance") != certificate.fingerprint(instance):
        raise Rejected("it was made for another instance")
    own = field(content, "model", str)
    if own not in MODELS[: MODELS.index(wanted or TASK) + 1]:  # C <= D <= T
        raise Rejected(f"it is for the model {described(own)}, not {wanted or 'a known one'}")
    if own != CENTRALIZED:
        _require_sendable(instance, own, certificate.field_size(content) if instance.coded else 2)
    return own


def _require_plain(instance: Instance) -> None:
    if instance.coded:
        raise Rejected("with coded blocks, only a bound on the messages is certified")


def _require_sendable(instance: Instance, model: str = DECENTRALIZED, field_size: int = 2) -> None:
    try:
        instance.require_sendable(model, field_size)
    except InfeasibleError as error:
        raise Rejected(str(error)) from None


def _require_claim(content: Json, bound: Exact) -> None:
    """The bound that a certificate states must be the one that it establishes."""
    if bound != exact(claim := content.get("lower_bound")):
        raise Rejected(f"it claims {described(claim)}, but establishes {in_full(bound)}")
