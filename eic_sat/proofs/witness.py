"""A witness is the data from which a lower bound is computed. `kinds/` has a file for each kind."""

from __future__ import annotations

import importlib.util
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil
from typing import ClassVar, NamedTuple, Self, dataclass_transform

from eic_sat.base import limits
from eic_sat.base.amounts import Exact, simplest
from eic_sat.base.amounts import written as in_full
from eic_sat.base.labels import quoted
from eic_sat.errors import InternalError, require
from eic_sat.problem.argument import Lines
from eic_sat.problem.chains import Chain, Order
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, MODELS
from eic_sat.problem.words import counted
from eic_sat.proofs.scope import Json, Rejected, Scope, field

CHAIN, REFUTATION = "a chain", "a SAT refutation"
AS_DIGRAPH = "Take each block for a vertex, with an arc to each block that its one needer holds."
_KINDS: dict[str, type[Witness]] = {}


@dataclass_transform(eq_default=False)
class Witness(ABC):
    """The annotated fields of a subclass are its data, and the arguments of its constructor.

    Its nodes and blocks are numbered as in the scope that it is given. It never changes.
    """

    kind: ClassVar[str] = ""  # in a certificate; its file has this name, with _ for -
    model: ClassVar[str] = CENTRALIZED  # the first of C, D and T that it bounds
    weighs: ClassVar[bool] = False  # it bounds bytes or peak, and not messages
    coded: ClassVar[bool] = False  # its argument holds with coded blocks too

    def __init_subclass__(cls) -> None:
        _KINDS.setdefault(cls.kind, dataclass(eq=False, repr=False)(cls))

    @property
    @abstractmethod
    def words(self) -> str:
        """What it is, for people: the end of the sentence "This is proved by ..."."""

    @abstractmethod
    def bound(self, scope: Scope) -> Exact:
        """Check the premises, and compute the bound without rounding. Raises Rejected."""

    @abstractmethod
    def write(self, scope: Scope) -> Json:
        """Its keys in a certificate, but for `kind`."""

    @classmethod
    @abstractmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        """The reverse of `write`. Nothing in the data is believed yet. Raises Rejected."""

    def explain(self, scope: Scope) -> Lines:
        """Its argument for a reader who checks by hand, up to the line that states the bound."""
        return [f"This is proved by {self.words}."]

    @property
    def inner(self) -> Sequence[Witness]:
        """The witnesses that it builds on."""
        return ()

    @property
    def for_all_codes(self) -> bool:
        """Whether its argument holds in any field, at any split, for linear codes and others."""
        return False

    @property
    def is_complete(self) -> bool:
        """Whether it can be written as it is. A refutation must be logged first."""
        return all(witness.is_complete for witness in self.inner)

    @property
    def is_chain(self) -> bool:
        """Whether it amounts to one chain, which `as_chain` then gives."""
        return False

    @property
    def turns(self) -> Order | None:
        """The order of the nodes, if it is a chain that is given by that."""
        return None

    def as_chain(self, problem: Problem) -> Chain:
        raise InternalError(f"internal error: {self.words} is taken for a chain")


class Unlogged(Witness):
    """A search has ruled out every code shorter than `length`, and kept no log of how.

    It also stands for a bound that was proved elsewhere, such as in a checkpoint's run.
    """

    coded = True

    def __init__(self, length: int, words: str = REFUTATION, for_all_codes: bool = False) -> None:
        self.length, self._words, self._for_all_codes = length, words, for_all_codes

    @property
    def words(self) -> str:
        return self._words

    @property
    def for_all_codes(self) -> bool:
        return self._for_all_codes

    @property
    def is_complete(self) -> bool:
        return False

    def bound(self, scope: Scope) -> int:
        return self.length

    def explain(self, scope: Scope) -> Lines:
        if self.for_all_codes:
            return super().explain(scope)
        return refuted(scope, self.words, self.length - 1, scope.problem.request_count)

    def write(self, scope: Scope) -> Json:
        raise InternalError(f"internal error: {self.words} is written with no log")

    @classmethod
    def read(cls, scope: Scope, data: Json) -> Self:
        raise Rejected("a witness has no kind")


class Bound(NamedTuple):
    """A lower bound with its proof. `rate` is what it says of all codes, if anything."""

    value: int
    witness: Witness
    rate: Exact | None = None

    @property
    def proof(self) -> str:
        return self.witness.words

    @property
    def all_codes(self) -> bool:
        """Whether the value itself holds for all codes."""
        return self.rate == self.value


def bound_of(witness: Witness, scope: Scope) -> Bound:
    """What a witness of our own shows. If its check fails, the fault is ours."""
    try:
        exact = shown(witness, replace(scope, rate=witness.for_all_codes))
    except Rejected as reason:
        raise InternalError(f"internal error: {witness.words} does not check: {reason}") from None
    return Bound(ceil(exact), witness, exact if witness.for_all_codes else None)


def proved_elsewhere(least: int | Fraction, words: str, for_all_codes: bool = False) -> Bound:
    witness = Unlogged(ceil(least), words, for_all_codes and least == ceil(least))
    return Bound(witness.length, witness, least if for_all_codes else None)


def strongest(*bounds: Bound) -> Bound:
    """Of equal ones, the first that needs no log, and then the first that holds for all codes."""
    top = max([bound.value for bound in bounds])
    first, *others = (bound for bound in bounds if bound.value == top)
    if not others:
        return first
    return max(first, *others, key=lambda bound: (bound.witness.is_complete, bound.all_codes))


def shown(witness: Witness, scope: Scope) -> Exact:
    """The bound that a witness establishes in this scope. Raises Rejected."""
    _require_fitting(type(witness), scope)
    if not scope.rate:
        return ceil(witness.bound(scope))
    if not witness.for_all_codes:
        raise _useless(witness.kind, f"about the {scope.model} rate")
    return witness.bound(scope)


def explained(witness: Witness, scope: Scope) -> Lines:
    """A witness's argument, whose last line states its bound."""
    yield from witness.explain(scope)
    if scope.weights is not None:
        least = in_full(simplest(shown(witness, scope) * scope.weights.unit))
        yield f"So the {'peak' if scope.weights.peak else 'total'} is at least {least}."
    elif scope.rate:
        yield f"So the rate is at least {shown(witness, scope)}."
    else:
        yield f"So the length is at least {shown(witness, scope):,}."


def refuted(scope: Scope, words: str, length: int, requests: int, model: str = "") -> Lines:
    total = scope.problem.request_count
    which = f"{requests:,} of " * (requests < total) + f"the {counted(total, 'request')}"
    yield (
        f"By {words}, no linear {model or scope.model} code over GF({scope.problem.field}) of "
        f"length {length:,} or less serves {which} in question."
    )
    yield (
        "That cannot be checked by hand, but verify checks it from a certificate. To see where "
        "the difficulty lies, obstruction finds a least part of the requests that is as hard."
    )


def written(witness: Witness, scope: Scope) -> Json:
    """Whatever amounts to a chain is written as one, which is the lightest to check."""
    require(witness.is_complete, "a witness that is written has all its logs")
    if witness.is_chain and not scope.problem.coded:
        return {"kind": "chain", "requests": scope.named(witness.as_chain(scope.problem))}
    return {"kind": witness.kind, **witness.write(scope)}


def read(data: object, scope: Scope, key: str = "witness") -> Witness:
    """The witness under this key. Raises Rejected."""
    limits.require_at_most(scope.depth, limits.MAX_NESTING, "levels of witnesses")
    own = field(data, key, dict)
    kind = field(own, "kind", str)
    module = f"eic_sat.proofs.kinds.{kind.replace('-', '_')}"
    if re.fullmatch("[a-z][a-z-]{0,60}", kind) and importlib.util.find_spec(module):
        importlib.import_module(module)
    if not kind or kind not in _KINDS:
        raise _useless(kind, f"in the {scope.model} model")
    _require_fitting(_KINDS[kind], scope)
    return _KINDS[kind].read(replace(scope, depth=scope.depth + 1), own)


def _require_fitting(kind: type[Witness], scope: Scope) -> None:
    if scope.problem.coded and not kind.coded:
        raise _useless(kind.kind, "about coded blocks")
    if scope.weights is not None and not kind.weighs:
        raise _useless(kind.kind, "about bytes")
    if MODELS.index(kind.model) > MODELS.index(scope.model) or (kind.weighs and not scope.weights):
        raise _useless(kind.kind, f"in the {scope.model} model")
    if scope.rate and kind.for_all_codes is Witness.for_all_codes:  # no witness of this kind is
        raise _useless(kind.kind, f"about the {scope.model} rate")


def _useless(kind: str, where: str) -> Rejected:
    return Rejected(f"a witness of kind {quoted(kind)} proves nothing {where}")
