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
from certifying import certified_bound, strongest
from eic_sat.problem.masks import Problem
from eic_sat.proofs.witness import strongest as strongest_of
from samples import MODELS, is_valid

GIVEN, RENAMED, RICHER = "as given", "renamed", "holding more"
FIELDS = 2, 3, 2, 4, 2, 5  # the seed chooses one for all claims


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


def field_for(seed):
    return FIELDS[seed // 2 % len(FIELDS)]


def claims(nodes, variant, model, names, seed):
    """Each source starts from the uncoded plan, and by chance from the best bound before it."""
    instance, field = layouts.as_instance(nodes), field_for(seed)
    problem, bounds = Problem.of(instance, field=field), []
    for source in sources.SOURCES:
        warm = Random(f"{seed} {variant} {source.name}").random() < 0.7
        if (
            model in source.models
            and field in source.fields
            and (not names or source.name in names)
        ):
            found = source.run(problem, model, strongest_of(*bounds) if warm and bounds else None)
            bounds.append(found.bound())
            valid = is_valid(instance, model, found.code(), field)
            assert valid and len(found.code()) == found.length(), f"{source.name} gave a bad code"
            yield Claim(source.name, variant, model, bounds[-1].value, found.length())


def certified(nodes, model, target, seed):
    """A bound that is proved, and what is certified. Every other seed follows the reductions."""
    instance, field = layouts.as_instance(nodes), field_for(seed)
    division = None
    if seed % 2:
        division = sources.REDUCTIONS.run(Problem.of(instance, field), model, None)
        target = division.least()
    text = strongest(instance, model, target, field, division)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "certificate.json")).write_text(text)
        return target, certified_bound(instance, path, model, 1)


def fault(nodes, seed, models=MODELS, names=()):
    """The first thing that is wrong on this instance, or None."""
    variant, make = [(RENAMED, layouts.renamed), (RICHER, layouts.holding_more)][seed % 2]
    versions = {GIVEN: nodes, variant: make(nodes, seed)}
    found = []
    for model in models:
        try:
            for name, version in versions.items():
                found += claims(version, name, model, names, seed)
        except Exception as error:
            return Fault(f"{type(error).__name__} in the {model} model: {error}", (model,), names)
        if crossing := contradiction(found):
            return crossing._replace(names=names)
    if not names and (model := MODELS[seed % 3]) in models:
        return certificate_fault(nodes, model, found, seed)
    return None


def contradiction(found):
    for bound in found:
        for code in filter(bound.contradicts, found):
            text = f"{bound} proves {bound.lower}, but {code} has a code of {code.upper}"
            return Fault(text, tuple(dict.fromkeys([bound.model, code.model])), ())
    return None


def certificate_fault(nodes, model, found, seed):
    """Whatever a source has proved can be certified, and the certificate checks."""
    target = max(c.lower for c in found if (c.model, c.variant) == (model, GIVEN))
    try:
        target, shown = certified(nodes, model, target, seed)
    except Exception as error:
        return Fault(f"{type(error).__name__} in a certificate: {error}", (model,), ())
    if shown < target:
        return Fault(f"{target} is proved, but {shown} certified", (model,), ())
    return contradiction(
        [*found, Claim("the certificate", GIVEN, model, shown, layouts.MOST_BLOCKS)]
    )
