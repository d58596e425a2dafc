"""Every instance of a family over lists of parameters."""

import inspect
import itertools
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal

from eic_sat import families
from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.instance import Instance

FAMILIES: dict[str, Callable[..., Instance]] = {
    name.replace("_", "-"): getattr(families, name) for name in families.__all__
}
_MOST_VALUES = 100_000
_WHOLE = r"[0-9]{1,18}"
_DECIMAL = r"(?:[0-9]{1,9}\.?[0-9]{0,18}|\.[0-9]{1,18})(?:[eE]-?[0-9]{1,2})?"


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


def grid(
    family: str, lists: Mapping[str, Sequence[float]], seed: int = 0, count: int = 1
) -> Iterator[Instance]:
    """An instance for each combination, or `count` of them from `seed` on in a random family."""
    if family not in FAMILIES:
        raise InstanceError(
            f"there is no family {quoted(family)}; choose from {', '.join(FAMILIES)}"
        )
    names = [name for name in parameters_of(family) if name != "seed"]
    if set(lists) != set(names):
        extra = "".join(f", not --{name}" for name in lists if name not in names)
        raise InstanceError(f"{family} needs {' and '.join(f'--{n}' for n in names)}{extra}")
    random = "seed" in parameters_of(family)
    if count != 1 and not random:
        raise InstanceError(f"{family} is not random, so --count does not apply")
    for arguments in itertools.product(*(lists[name] for name in names)):
        if random:
            yield from (FAMILIES[family](*arguments, seed + offset) for offset in range(count))
        else:
            yield FAMILIES[family](*arguments)
