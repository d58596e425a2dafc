"""Coded blocks: named sums of other blocks. This reads, checks and groups their definitions."""

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from numbers import Integral
from typing import Any, Generic, NamedTuple, TypeVar

from eic_sat.algebra.fields import SIZES
from eic_sat.base import limits
from eic_sat.base.labels import described, label, label_list, quoted
from eic_sat.errors import InstanceError
from eic_sat.problem.parts import part_names

B = TypeVar("B", int, str)
Coded = Mapping[str, Mapping[str, int]]  # each coded block's terms, with their coefficients

_EXPANDED = "entries in the expanded definitions of coded blocks"
_OUTSIDE = r"(?![^(\[{]*+[)\]}])"  # of brackets
_PLUS = re.compile(rf"(?:\+|⊕|\\oplus(?![a-zA-Z])){_OUTSIDE}")
_CARET = re.compile(rf"\^(?![(\[{{]){_OUTSIDE}")
_MULTIPLE = re.compile(r"([0-9]{1,9})(?:\s*+[*·]\s*+|\s*+(?=[^\W\d_]|\\))(.+)", re.DOTALL)


class Definition(NamedTuple, Generic[B]):
    """In a list of these, a coded block comes before any that has it for a term."""

    block: B
    terms: tuple[tuple[B, int], ...]  # each with a coefficient that is not zero


def checked(coded: Any) -> dict[str, dict[str, int]]:
    """The definitions that a user gave, with each after those that it rests on."""
    if not isinstance(coded, Mapping):
        raise InstanceError(
            f"coded: expected a mapping from blocks to sums, not {described(coded)}"
        )
    sums: dict[str, dict[str, int]] = {}
    for key, given in coded.items():
        if (block := label(key, "coded")) in sums:
            raise InstanceError(f"coded block {quoted(block)} is defined twice")
        sums[block] = _terms(given, f"coded block {quoted(block)}")
    if not any(term in sums for terms in sums.values() for term in terms):
        return sums
    try:
        order = list(
            TopologicalSorter({b: [t for t in sums[b] if t in sums] for b in sums}).static_order()
        )
    except CycleError as error:
        first, *others = map(quoted, reversed(error.args[1][1:]))
        through = f", through {', '.join(others[:5])}{', ...' * (len(others) > 5)}" * bool(others)
        raise InstanceError(f"coded block {first} is defined by itself{through}: a cycle") from None
    return {block: sums[block] for block in order}


def _terms(given: Any, place: str) -> dict[str, int]:
    if isinstance(given, str):
        raise InstanceError(f"{place}: expected a list of its terms, found {described(given)}")
    names = label_list(list(given) if isinstance(given, Mapping) else given, place)
    factors = given.values() if isinstance(given, Mapping) else [1] * len(names)
    terms: dict[str, int] = {}
    for name, factor in zip(names, factors, strict=True):
        if name in terms:
            raise InstanceError(f"{place} lists the term {quoted(name)} twice")
        whole = isinstance(factor, Integral) and not isinstance(factor, bool)
        if not (whole and 0 <= factor < max(SIZES)):
            raise InstanceError(
                f"{place}: the coefficient {described(factor)} is no element of a field here; "
                "give a whole number from 0 that is below the field's size"
            )
        terms[name] = int(factor)
    if not any(terms.values()):
        raise InstanceError(f"{place} is an empty sum; give it a term")
    return {name: factor for name, factor in terms.items() if factor}


def summands(name: str) -> list[str]:
    """The terms of a label such as `A+B`, `A ⊕ B` or `A^B`, and none of any other label."""
    terms = [term.strip() for term in _PLUS.split(name)]
    if len(terms) == 1:
        terms = [term.strip() for term in _CARET.split(name)]
        if len({term.isdigit() for term in terms}) > 1:  # as in x^2
            return []
    return terms if len(terms) > 1 and all(terms) else []


def multiple(term: str, known: Container[str] = ()) -> tuple[str, int]:
    """A term's block and coefficient. One such as `2B` is a name if it is among the `known`."""
    found = None if term in known else _MULTIPLE.fullmatch(term)
    return (found[2], int(found[1])) if found else (term, 1)


def as_sum(name: str, known: Container[str]) -> dict[str, int]:
    """The `summands` with their coefficients."""
    terms: dict[str, int] = {}
    for block, factor in (multiple(term, known) for term in summands(name)):
        if block in terms:
            raise InstanceError(f"the sum {quoted(name)} lists the term {quoted(block)} twice")
        terms[block] = factor
    return terms


def read_as_sums(blocks: Iterable[str]) -> dict[str, dict[str, int]]:
    known = dict.fromkeys(blocks)
    return {block: terms for block in known if (terms := as_sum(block, known))}


def definitions_of(coded: Coded) -> list[Definition[str]]:
    return [Definition(block, tuple(terms.items())) for block, terms in coded.items()]


def spelled(coded: Coded) -> dict[str, Any]:
    """As JSON-ready values. A sum whose coefficients are all 1 is a list."""
    return {b: list(own) if set(own.values()) == {1} else dict(own) for b, own in coded.items()}


def in_parts(coded: Coded, split: int) -> Coded:
    """Part k of a coded block is the sum of its terms' parts k."""
    if split == 1:
        return coded
    limits.require_at_most(split * sum(map(len, coded.values())), limits.MAX_EXPANDED, _EXPANDED)
    return {
        name: {f"{term}#{number}": factor for term, factor in terms.items()}
        for block, terms in coded.items()
        for number, name in enumerate(part_names(block, split), 1)
    }


def tied_sets(definitions: Sequence[Definition[B]]) -> list[list[B]]:
    """The sets of blocks that definitions join. Each lists a block after all of its terms."""
    above: dict[B, B] = {}

    def top(block: B) -> B:
        while (parent := above.setdefault(block, block)) != block:
            above[block] = above[parent]
            block = parent
        return block

    for block, terms in definitions:
        first = top(terms[0][0])
        for term, _ in terms:
            above[top(term)] = first
        above[block] = first
    found: dict[B, list[B]] = {}
    for block in above:
        found.setdefault(top(block), []).append(block)
    return list(found.values())


def require_expandable(definitions: Sequence[Definition[B]]) -> None:
    """Expanded, a tied set is a table with a row for each coded block and a column a block."""
    coded = {block for block, _ in definitions}
    cells = sum(len(own) * len(coded.intersection(own)) for own in tied_sets(definitions))
    limits.require_at_most(cells, limits.MAX_EXPANDED, _EXPANDED)


def require_elements(coded: Coded, field: int) -> None:
    for block, terms in coded.items():
        if (factor := max(terms.values())) >= field:
            raise InstanceError(
                f"coded block {quoted(block)} has the coefficient {factor}, which is no element "
                f"of GF({field}); choose a larger field with --field"
            )


def unequal_sizes(tied: Iterable[Sequence[str]], sizes: Mapping[str, object]) -> str | None:
    """What is wrong, if two blocks of one tied set differ in their bytes."""
    for own in tied:
        known = [(b, size) for b in own if isinstance(size := sizes.get(b), int)]
        for block, size in known:
            if size != known[0][1]:
                return (
                    f"blocks {quoted(known[0][0])} and {quoted(block)} are tied by a sum, so they "
                    f"must have one size, but they have {known[0][1]:,} and {size:,} bytes"
                )
    return None
