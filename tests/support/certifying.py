"""One small certificate of each kind of witness."""

import json

import eic_sat
from eic_sat.certificates.maker import witnesses
from eic_sat.certificates.outline import Outline
from eic_sat.certificates.scope import Scope
from eic_sat.certificates.writer import certificate_text
from running import FROZEN

STORED = FROZEN / "certificates"
KINDS = [
    "chain",
    "counting",
    "cut-sets",
    "parts",
    "centralized-refutation",
    "decentralized-refutation",
    "reversal",
    "implied-requests",
    "group-prices",
    "assignment-refutation",
]


def strongest(instance, model, target, field=2, outline=None):
    """The text of a certificate, made in this process."""
    *_, (bound, witness) = witnesses(Scope.of(instance, field), model, target, outline or Outline())
    return certificate_text(instance, model, 1, bound, witness, field)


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
