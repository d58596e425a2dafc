"""Set every bound against every code. No oracle is needed: no bound may pass a verified code.

A bound for C is set against the codes of all three models, and one for D against those of D and
T. A renamed instance shares all bounds and codes with the given one, and one whose nodes hold
more is served by its codes.
"""

import tempfile
from pathlib import Path
from random import Random
from typing import NamedTuple

import layouts
import sources
from certifying import strongest
from eic_sat.certificates.checker import certified_bound
from eic_sat.solver.problem import Problem
from samples import MODELS, is_valid

GIVEN, RENAMED, RICHER = "as given", "renamed", "holding more"


class Claim(NamedTuple):
    source: str
    variant: str
    model: str
    lower: int
    upper: int

    def __str__(self):
        return f"{self.source} ({self.model}, {self.variant})"

    def contradicts(self, code):
        comparable = MODELS.index(self.model) <= MODELS.index(code.model) and (
            code.variant != RICHER or self.variant == RICHER
        )
        return comparable and self.lower > code.upper


class Fault(NamedTuple):
    """What is wrong, and the models and sources that show it."""

    text: str
    models: tuple
    names: tuple


def claims(nodes, variant, model, names, seed):
    """Each source starts from the uncoded plan, and by chance from the best bound before it."""
    instance = layouts.as_instance(nodes)
    problem, states = Problem.of(instance), []
    for source in sources.SOURCES:
        warm = Random(f"{seed} {source.name}").random() < 0.7
        if model in source.models and (not names or source.name in names):
            floor = max(state.bound for state in states) if warm and states else None
            states.append(state := source.run(problem, model, floor))
            assert is_valid(instance, model, state.code), f"{source.name} gave an invalid code"
            yield Claim(source.name, variant, model, state.lower, state.upper)


def certified(nodes, model, target):
    instance = layouts.as_instance(nodes)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "certificate.json")).write_text(strongest(instance, model, target))
        return certified_bound(instance, path, model, 1)


def fault(nodes, seed, models=MODELS, names=()):
    """The first thing that is wrong on this instance, or None."""
    variant, make = [(RENAMED, layouts.renamed), (RICHER, layouts.holding_more)][seed % 2]
    versions = {GIVEN: nodes, variant: make(nodes, seed)}
    found = []
    for model in models:
        try:
            for name, version in versions.items():
                found += claims(version, name, model, names, f"{seed} {name}")
        except Exception as error:
            return Fault(f"{type(error).__name__} in the {model} model: {error}", (model,), names)
        if crossing := contradiction(found):
            return crossing._replace(names=names)
    if not names and (model := MODELS[seed % 3]) in models:
        return certificate_fault(nodes, model, found)
    return None


def contradiction(found):
    for bound in found:
        for code in filter(bound.contradicts, found):
            text = f"{bound} proves {bound.lower}, but {code} has a code of {code.upper}"
            return Fault(text, tuple(dict.fromkeys([bound.model, code.model])), ())
    return None


def certificate_fault(nodes, model, found):
    """Whatever a source has proved can be certified, and the certificate checks."""
    target = max(c.lower for c in found if (c.model, c.variant) == (model, GIVEN))
    try:
        shown = certified(nodes, model, target)
    except Exception as error:
        return Fault(f"{type(error).__name__} in a certificate: {error}", (model,), ())
    if shown < target:
        return Fault(f"{target} is proved, but {shown} certified", (model,), ())
    return contradiction(
        [*found, Claim("the certificate", GIVEN, model, shown, layouts.MOST_BLOCKS)]
    )
