"""Sizes of blocks and costs of nodes, as exact numbers. A bad one is an error only when used."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, TypeVar

from eic_sat.base.frames import is_series
from eic_sat.base.labels import described, label, quoted
from eic_sat.errors import InstanceError

Amount = TypeVar("Amount", int, Fraction)
Exact = int | Fraction

_MOST_BYTES = 2**80
# Compiled on first use, since most runs have no sizes and should start quickly.
_DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?|[0-9]+/0*[1-9][0-9]*"
_GROUPED = (
    r"[1-9][0-9]{0,2}"
    r"(?:([ _'’])[0-9]{3}(?:\1[0-9]{3})*|([.,])[0-9]{3}(?:\2[0-9]{3})+)"
)
_MAYBE_GROUPED = r"[1-9][0-9]{0,2}\.[0-9]{3}"
_WITH_UNIT = r"(.*?[0-9.]) ?([A-Za-z]*)"
_LONGEST = 100
UNITS = dict.fromkeys(("", "b", "byte", "bytes"), 1) | {
    prefix + ending: base**power
    for power, prefix in enumerate("kmgtpe", 1)
    for ending, base in (("b", 1000), ("ib", 1024), ("i", 1024))
}


@dataclass(frozen=True)
class Unusable:
    """A size or a cost that was given but is bad. Using it raises `InstanceError`.

    Attributes:
        stated: What was given.
        cause: Why it is no amount.
    """

    stated: Any
    cause: str


def size(value: Any) -> int | Unusable:
    """Bytes, from a number or from text such as `4 KiB` and `1.5GB`."""
    if type(value) is int and 0 <= value <= _MOST_BYTES:
        return value
    if isinstance(value, Unusable):
        return value
    figure, unit = value, ""
    if isinstance(value, str) and len(value) <= _LONGEST:
        if parts := re.fullmatch(_WITH_UNIT, " ".join(value.split())):
            figure, unit = parts[1], parts[2].lower()
        if unit not in UNITS:
            return _bad(value, "has no known unit; write B, kB, MB, GB, TB, KiB, MiB, GiB or TiB")
        # File managers list kilobytes with a mark between the thousands, which may be a point.
        if UNITS[unit] <= 1024 and re.fullmatch(_MAYBE_GROUPED, figure):
            return _bad(value, "may have a decimal point or a mark for thousands; write it in full")
    number = _number(figure)
    if isinstance(number, str):
        return _bad(value, number)
    number *= UNITS[unit]
    if number < 0:
        return _bad(value, "is negative")
    if number > (2**53 if isinstance(value, float) else _MOST_BYTES):
        return _bad(value, "is too large to be taken exactly")
    if number.denominator != 1 and "i" not in unit:  # 1.1 GiB is a rounded figure, not a slip
        return _bad(value, "is not a whole number of bytes")
    return round(number)


def cost(value: Any) -> Fraction | Unusable:
    """The price of a byte. A decimal means what it says, so 0.1 is 1/10."""
    if isinstance(value, Unusable):
        return value
    number = _number(value)
    if isinstance(number, str):
        return _bad(value, number)
    return number if number > 0 else _bad(value, "is not positive")


def collected(
    pairs: Iterable[tuple[Any, Any]], amount: Callable[[Any], Amount | Unusable]
) -> dict[str, Amount | Unusable]:
    """The amount under each name. A name may come again, but only with the same amount."""
    result: dict[str, Amount | Unusable] = {}
    for key, value in pairs:
        name, new = key if type(key) is str else label(key, "sizes and costs"), amount(value)
        old = result.setdefault(name, new)
        if old is new or isinstance(old, Unusable):
            continue
        if isinstance(new, Unusable):
            result[name] = new
        elif old != new:
            first, second = spelled(old), spelled(new)
            result[name] = Unusable(f"{first} or {second}", f"given as both {first} and {second}")
    return result


def by_name(
    given: Any, names: Iterable[str], amount: Callable[[Any], Amount | Unusable]
) -> dict[str, Amount | Unusable]:
    """The amounts in a mapping. Anything else leaves each of `names` with an unusable one."""
    if given is None:
        return {}
    if isinstance(given, Mapping) or is_series(given):
        return collected(given.items(), amount)
    cause = f"expected a mapping from names to numbers, found {described(given)}"
    return dict.fromkeys(names, Unusable(None, cause))


def remarks(
    doubts: Mapping[tuple[str, str], str], blocks: Iterable[str], nodes: Iterable[str]
) -> list[str]:
    """One remark on the doubtful sizes of `blocks`, and one on the doubtful costs of `nodes`."""
    found = []
    for kind, names in (("size", blocks), ("cost", nodes)) if doubts else ():
        if doubted := [name for name in names if (kind, name) in doubts]:
            more = f" ({len(doubted) - 1:,} more are in doubt)" * (len(doubted) > 1)
            found.append(f"the {kind} of {quoted(doubted[0])} {doubts[kind, doubted[0]]}{more}")
    return found


def usable(value: Amount | Unusable, what: str, name: str) -> Amount:
    if isinstance(value, Unusable):
        raise InstanceError(f"{what} {quoted(name)}: {value.cause}")
    return value


def spelled(value: int | Fraction | Unusable) -> Any:
    """A JSON value that is read back as the same amount, or as an unusable one."""
    if isinstance(value, Unusable):
        return value.stated
    if value.denominator == 1:
        return int(value)
    exact = 2**-1000 < value < 2**53 and Fraction(repr(float(value))) == value
    return float(value) if exact else str(value)


def exact(value: Any) -> Exact | None:
    """The number that `spelled` gave this JSON value for, if there is one."""
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,4000}/[1-9][0-9]{0,4000}", value):
        return simplest(Fraction(value))
    number = _number(value)
    return None if isinstance(number, str) else simplest(number)


def simplest(number: Exact) -> Exact:
    return int(number) if number.denominator == 1 else number


def written(number: Exact) -> str:
    """A number for people to read, in full: 1,200 or 1,200.5 or 3601/3."""
    shown = spelled(number)
    return shown if isinstance(shown, str) else f"{shown:,}"


def _bad(value: Any, cause: str) -> Unusable:
    plain = value is None or isinstance(value, str | int) or _is_finite_float(value)
    return Unusable(value if plain else described(value), f"{described(value)} {cause}")


def _is_finite_float(value: Any) -> bool:
    return isinstance(value, float) and value - value == 0


def _number(value: Any) -> Fraction | str:
    """The exact value, or else what is wrong with it."""
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        return "is not a number"
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    text = str(value).strip()
    if len(text) > _LONGEST:
        return "is too long for a number"
    if re.fullmatch(_GROUPED, text):
        text = re.sub("[^0-9]", "", text)
    if re.fullmatch(_DECIMAL, text):
        return Fraction(text)
    if re.fullmatch(r"[0-9.]+,[0-9.]+", text):
        return "has a comma that may mark decimals or thousands; write it without one"
    return "is not a finite number"
