"""Every instance of a family over lists of parameters."""

import inspect
import itertools
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from numbers import Integral, Real
from typing import Literal, overload

from eic_sat import families
from eic_sat.base import limits
from eic_sat.base.labels import described, quoted
from eic_sat.errors import InstanceError
from eic_sat.problem.instance import Instance
from eic_sat.problem.placement import Placement

FAMILIES: dict[str, Callable[..., Instance]] = {
    name.replace("_", "-"): getattr(families, name) for name in families.__all__
}
_CACHING = "coded-caching", "device-caching", "delivery-array", "random-caching", "small-caches"
_MOST_VALUES = 100_000
_WHOLE = r"[0-9]{1,18}"
_DECIMAL = r"(?:[0-9]{1,9}\.?[0-9]{0,18}|\.[0-9]{1,18})(?:[eE]-?[0-9]{1,2})?"


@cache
def parameters_of(family: str) -> list[str]:
    """The names of a family's arguments, the seed included."""
    return list(inspect.signature(FAMILIES[family]).parameters)


def values(name: str, texts: Sequence[str]) -> list[float]:
    """Read lists such as `5,8`, `4..10` or `0.1..0.9..0.2`. Only chances may be fractional."""
    number, kind = (_DECIMAL, float) if name in ("p", "wanted") else (_WHOLE, int)
    pattern = re.compile(rf"({number})(?:\.\.({number})(?:\.\.({number}))?)?")
    found: list[float] = []
    for item in ",".join(texts).split(","):
        if not (match := pattern.fullmatch(item.strip())):
            what = "a number" if kind is float else "a whole number"
            raise InstanceError(
                f"--{name}: {quoted(item)} is not {what} from 0, or a range FIRST..LAST[..STEP]"
            )
        first, last = Decimal(match[1]), Decimal(match[2] or match[1])
        step = Decimal(match[3] or ("0.1" if kind is float else 1))
        if last < first or not step:
            raise InstanceError(f"--{name}: the range {quoted(item)} must rise")
        count = int((last - first) / step) + 1
        limits.require_at_most(len(found) + count, _MOST_VALUES, f"values of --{name}")
        found += [kind(first + step * place) for place in range(count)]
    return found


@overload
def generate(
    family: str, *, seed: int = 0, placement: Literal[False] = False, **arguments: float
) -> Instance: ...
@overload
def generate(
    family: str, *, seed: int = 0, placement: Literal[True], **arguments: float
) -> Placement: ...
def generate(
    family: str, *, seed: int = 0, placement: bool = False, **arguments: float
) -> Instance | Placement:
    """Make one instance of a family. The same arguments give it on every machine.

    Args:
        family: A family of the command `generate`, such as "random-digraph" or "paley".
        seed: The seed of a random family. The others do not use it.
        placement: Give the placement of a caching family, and not one of its demands.
        **arguments: The family's arguments, named like the command's options.

    Returns:
        The instance, with its family and arguments in `metadata["parameters"]`.

    Raises:
        InstanceError: There is no such family, or an argument is missing, unknown or out of range.

    Examples:
        >>> eic_sat.generate("random-digraph", n=12, p=0.3, seed=1).name
        'random-digraph-n12-p0.3-seed1'
    """
    family = family.replace("_", "-") if isinstance(family, str) else family
    _require_arguments(family, arguments, "")
    given = {**arguments, "seed": seed}
    for name, value in given.items():
        if isinstance(value, bool) or not isinstance(value, Integral if name == "seed" else Real):
            kind = "a whole number" if name == "seed" else "a number"
            raise InstanceError(f"{family}: {name} must be {kind}, not {described(value)}")
    numbers = (given[name] for name in parameters_of(family))  # some may be numpy's
    _require_caching(family, placement)
    made = FAMILIES[family](*(int(n) if isinstance(n, Integral) else float(n) for n in numbers))
    return _placement_of(made) if placement else made


def _require_caching(family: str, placement: bool) -> None:
    if placement and family not in _CACHING:
        raise InstanceError(f"{family} has no placement; those that do are {', '.join(_CACHING)}")


def _placement_of(instance: Instance) -> Placement:
    """The caching families call packet p of file f "f1p1", "f1p2" and so on."""
    files: dict[str, list[str]] = {}
    for block in (block for block in instance.blocks if block not in instance.coded):
        files.setdefault(block.partition("p")[0], []).append(block)
    return Placement(instance.has, files, coded=instance.coded, name=instance.name)


def grid(
    family: str,
    lists: Mapping[str, Sequence[float]],
    seed: int = 0,
    count: int = 1,
    placement: bool = False,
) -> Iterator[Instance | Placement]:
    """An instance for each combination, or `count` of them from `seed` on in a random family."""
    names = _require_arguments(family, lists, "--")
    _require_caching(family, placement)
    if count != 1 and "seed" not in parameters_of(family):
        raise InstanceError(f"{family} is not random, so --count does not apply")
    for chosen in itertools.product(*(lists[name] for name in names)):
        arguments = dict(zip(names, chosen, strict=True))
        for offset in range(count):
            made = generate(family, seed=seed + offset, placement=False, **arguments)
            yield _placement_of(made) if placement else made


def _require_arguments(family: str, given: Collection[str], dashes: str) -> list[str]:
    """The names of the family's arguments but for the seed, which must be those `given`."""
    if not isinstance(family, str) or family not in FAMILIES:
        choices = ", ".join(FAMILIES)
        raise InstanceError(f"there is no family {described(family)}; choose from {choices}")
    names = [name for name in parameters_of(family) if name != "seed"]
    if set(given) != set(names):
        extra = "".join(f", not {dashes}{name}" for name in given if name not in names)
        raise InstanceError(f"{family} needs {' and '.join(dashes + n for n in names)}{extra}")
    return names
