"""One small certificate of each kind of witness."""

import json

import eic_sat
from eic_sat.certificates.maker import witnesses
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
    "group-prices",
    "assignment-refutation",
]


def strongest(instance, model, target):
    """The text of a certificate, made in this process."""
    *_, (bound, witness) = witnesses(Scope.of(instance), model, target)
    return certificate_text(instance, model, 1, bound, witness)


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
