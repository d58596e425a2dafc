"""Write the certificate of a run for bytes or peak. Its cuts are at hand, so nothing is sought."""

import os

from eic_sat.base import limits
from eic_sat.base.amounts import spelled
from eic_sat.base.atomic import is_stream, require_writable, write_text
from eic_sat.certificates import file, weighted
from eic_sat.certificates.file import Rejected, Witness
from eic_sat.certificates.scope import Scope
from eic_sat.errors import InstanceError, InternalError
from eic_sat.solver.gf2 import bits
from eic_sat.solver.weighted.reporter import PlanReporter


class WeightedWriter:
    def __init__(self, path: str | os.PathLike[str], best: PlanReporter, warnings: list[str]):
        file.require_path(path)
        require_writable(path)
        self.path, self.best, self.warnings = path, best, warnings

    def reuse(self) -> None:
        """Take the bound of the certificate that is already there, if it checks."""
        best = self.best
        if not is_stream(self.path) and os.path.isfile(self.path):
            try:
                bound = weighted.certified_value(best.instance, self.path, best.template)
                best.certified = int(bound / best.weights.unit)
            except (Rejected, InstanceError) as error:
                self.warnings.append(f"the stored certificate is not used: {error}")

    def write(self) -> None:
        """Certify the bound, unless that is done. A failure must not end the run."""
        best = self.best
        if best.certified is None or best.certified < best.proof.bound.value:
            try:
                write_text(self.path, _text(best))
                best.certified = best.proof.bound.value
            except InstanceError as error:
                self.warnings.append(f"the certificate was not saved: {error}")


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
    content = {
        "format": file.EXTENDED_FORMAT,
        "instance": file.fingerprint(instance),
        **weighted.digests(scope, weighted.weights_in(instance, scope, template.model, template)),
        "model": template.model,
        "objective": template.objective,
        "lower_bound": spelled(best.proof.bound.value * best.weights.unit),
        "witness": {"kind": weighted.KIND, "cuts": cuts},
    }
    try:
        weighted.established(instance, content, template)
    except Rejected as reason:
        raise InternalError(f"internal error: the checker rejects a bound: {reason}") from None
    text = file.sealed(content)
    limits.require_at_most(len(text), limits.MAX_FILE_BYTES, "bytes in a certificate")
    return text
