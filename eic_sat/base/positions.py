"""Lists of positions as people type them, such as 3,7..12."""

import re
from collections.abc import Iterable
from itertools import groupby

from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError


def ranges_in(text: str) -> list[range]:
    found = []
    for item in text.split(","):
        if not (match := re.fullmatch(r"\s*([0-9]{1,18})(?:\.\.([0-9]{1,18}))?\s*", item)):
            raise InstanceError(f"{quoted(item)} is not a position, or a range FIRST..LAST")
        if not (span := range(int(match[1]), int(match[2] or match[1]) + 1)):
            raise InstanceError(f"the range {quoted(item)} must rise")
        found.append(span)
    return found


def as_ranges(positions: Iterable[int]) -> str:
    runs = groupby(enumerate(sorted(positions)), lambda pair: pair[1] - pair[0])
    spans = ([position for _, position in run] for _, run in runs)
    return ",".join(f"{span[0]}..{span[-1]}" if span[1:] else str(span[0]) for span in spans)
