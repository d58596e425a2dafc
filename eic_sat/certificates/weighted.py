"""Work out the bound on bytes or peak that a certificate establishes, without searching."""

from collections.abc import Mapping

from eic_sat.base.amounts import Exact, simplest
from eic_sat.base.labels import quoted
from eic_sat.certificates import file, premises
from eic_sat.certificates.file import Rejected, Witness
from eic_sat.certificates.premises import field
from eic_sat.certificates.scope import Scope
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import CENTRALIZED, PEAK, Solution
from eic_sat.problem.weights import Weights
from eic_sat.search.bounds.weighted import ByteCut, weighted_bound

KIND = "weighted-cuts"


def certified_value(instance: Instance, path: file.Stored, wanted: Solution) -> Exact:
    """The bound for the model, objective and sizes of `wanted`. Raises Rejected."""
    return established(instance, file.read(path), wanted)


def established(instance: Instance, content: Witness, wanted: Solution) -> Exact:
    """The same, for the content of a file."""
    file.require_objective(content, wanted.objective)
    model = premises.model(instance, content, wanted.model)
    if wanted.model != CENTRALIZED:  # its chain is priced at the senders' costs
        premises.require_sendable(instance)
    scope = Scope.of(instance)
    weights = weights_in(instance, scope, model, wanted)
    for key, digest in digests(scope, weights).items():
        if content.get(key) != digest:
            raise Rejected(f"it was made for other {key}")
    cuts = _cuts(scope, content.get("witness"), model == CENTRALIZED)
    premises.require_claim(content, weighted_bound(scope.problem, weights, cuts) * weights.unit)
    weights = weights_in(instance, scope, wanted.model, wanted)
    return simplest(weighted_bound(scope.problem, weights, cuts) * weights.unit)


def weights_in(instance: Instance, scope: Scope, model: str, wanted: Solution) -> Weights:
    if lacking := [block for block in scope.blocks if block not in wanted.sizes]:
        raise Rejected(f"the solution gives no size for block {quoted(lacking[0])}")
    sizes = [wanted.sizes[block] for block in scope.blocks]
    central, peak = model == CENTRALIZED, wanted.objective == PEAK
    return Weights.of(instance, scope.problem, scope.nodes, sizes, central, peak)


def digests(scope: Scope, weights: Weights) -> Mapping[str, str]:
    """What binds a certificate to the sizes and costs that its bound is computed from."""
    prices = {} if weights.central else weights.prices
    costs = {scope.nodes[sender]: str(price * weights.unit) for sender, price in prices.items()}
    sizes = dict(zip(scope.blocks, weights.sizes, strict=True))
    return {"sizes": file.digest(sizes), "costs": file.digest(costs)}


def _cuts(scope: Scope, witness: object, central: bool) -> list[ByteCut]:
    if (kind := field(witness, "kind", str)) != KIND:
        raise Rejected(f"a witness of kind {quoted(kind)} proves nothing about bytes")
    cuts = []
    for cut in field(witness, "cuts", list):
        silent, multiplier = premises.weighed_cut(scope, cut)
        inner, chain = field(cut, "witness", dict), None
        if (kind := field(inner, "kind", str)) == "chain":
            chain = premises.chain(scope, field(inner, "requests", list), silent)
        elif kind != "counting":
            raise Rejected(f"a witness of kind {quoted(kind)} proves nothing about bytes")
        if central and (silent or chain is None):
            raise Rejected("only a chain proves anything in the centralized model")
        cuts.append(ByteCut(silent, chain, multiplier))
    return cuts
