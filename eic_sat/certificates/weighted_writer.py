"""Write the certificate of a run for bytes or peak. Its cuts are at hand, so nothing is sought."""

import os
from collections.abc import Callable

from eic_sat.algebra.gf2 import bits
from eic_sat.base.amounts import spelled
from eic_sat.certificates import file, weighted
from eic_sat.certificates.file import Rejected, Witness
from eic_sat.certificates.scope import Scope
from eic_sat.errors import InstanceError, InternalError, TooLargeError
from eic_sat.search.weighted.reporter import PlanReporter


def reuse(path: str | os.PathLike[str], best: PlanReporter, warn: Callable[[str], None]) -> None:
    """Take the bound of the certificate that is already there, if it checks."""
    if file.is_stored(path):
        try:
            bound = weighted.certified_value(best.instance, path, best.template)
            best.certified = int(bound / best.weights.unit)
        except (Rejected, InstanceError) as error:
            warn(f"the stored certificate is not used: {error}")


def write(path: str | os.PathLike[str], best: PlanReporter, warn: Callable[[str], None]) -> None:
    """Certify the bound, unless that is done."""
    try:
        if (best.certified is None or best.certified < best.proof.bound.value) and file.save(
            path, _text(best), warn
        ):
            best.certified = best.proof.bound.value
    except TooLargeError as error:
        warn(f"the certificate would not fit: {error}")


def _text(best: PlanReporter) -> str:
    instance, template = best.instance, best.template
    run, scope = Scope(best.problem, instance.nodes, best.names), Scope.of(instance)
    cuts: list[Witness] = [
        {
            "silent": [instance.nodes[node] for node in bits(silent)],
            "numerator": multiplier.numerator,
            "denominator": multiplier.denominator,
            "witness": {"kind": "counting"}
            if chain is None
            else {"kind": "chain", "requests": run.named(chain)},
        }
        for silent, chain, multiplier in best.proof.cuts
    ]
    model, bound = template.model, spelled(best.proof.bound.value * best.weights.unit)
    digests = weighted.digests(scope, weighted.weights_in(instance, scope, model, template))
    witness = {"kind": weighted.KIND, "cuts": cuts}
    content = file.envelope(instance, model, template.objective, bound, witness, **digests)
    try:
        weighted.established(instance, content, template)
    except Rejected as reason:
        raise InternalError(f"internal error: the checker rejects a bound: {reason}") from None
    return file.sealed(content)
