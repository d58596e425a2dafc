"""Judge a solution from any source: its code, what it states, and its certificate."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any

from eic_sat.base.amounts import Exact, spelled
from eic_sat.base.labels import described
from eic_sat.formats.solution_data import solution_from_dict
from eic_sat.instance import Instance
from eic_sat.solution import MESSAGES, Solution
from eic_sat.verifier.sizes import size_problems, solution_problems, value_of


@dataclass(frozen=True)
class Verdict:
    """`stated_lower_bound` is only the solution's word; `certified_lower_bound` was checked.

    For the objectives bytes and peak, both speak of `value`, which is worked out from the messages.
    """

    length: int
    problems: tuple[str, ...]
    certified_lower_bound: Exact | None = None
    stated_lower_bound: Exact | None = None
    objective: str = MESSAGES
    value: Exact | None = None
    certified_rate: Fraction | None = None  # from a certificate of `rate`; it holds for all codes

    @property
    def valid(self) -> bool:
        return not self.problems

    @property
    def optimal(self) -> bool:
        """Whether the code is valid and its certificate shows that none is better."""
        reached = self.length if self.objective == MESSAGES else self.value
        return self.valid and self.certified_lower_bound == reached

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        data = {
            "valid": self.valid,
            "length": self.length,
            "certified_lower_bound": _spelled(self.certified_lower_bound),
            "problems": list(self.problems),
            "stated_lower_bound": _spelled(self.stated_lower_bound),
        }
        if self.objective != MESSAGES:
            data |= {"objective": self.objective, "value": _spelled(self.value)}
        if self.certified_rate is not None:
            data["certified_rate"] = str(self.certified_rate)
        return data


def _spelled(number: Exact | None) -> Any:
    return None if number is None else spelled(number)


def verify(
    instance: Instance,
    solution: Solution | Mapping[str, Any],
    certificate: str | os.PathLike[str] | None = None,
) -> Verdict:
    """Check a Solution, or the JSON values of one, and the `certificate` file if one is given."""
    if isinstance(solution, Solution):
        return judge(instance, solution, {}, certificate)
    return judge(instance, solution_from_dict(solution), solution, certificate)


def judge(
    instance: Instance,
    code: Solution,
    stated: Mapping[str, Any],
    certificate: str | os.PathLike[str] | None,
) -> Verdict:
    """`stated` is the file that `code` was read from, for the claims that a Solution derives."""
    problems = solution_problems(instance, code)
    value = value_of(instance, code) if code.weighted and not problems else None
    if value is not None and stated.get("load") is not None:
        problems += _load_problems(stated["load"], code.load)
    if stated.get("length") not in (None, code.length):
        length = described(stated["length"])
        problems.append(f"the stated length is {length}, but the messages number {code.length}")
    claimed = code.lower_bound or None
    name, reached = ("value", value) if code.weighted else ("length", code.length)
    if reached is not None and stated.get("status") == "optimal":
        if stated.get("lower_bound") is not None and code.lower_bound < reached:
            problems.append(f"the status is optimal, but the stated bound is {code.lower_bound}")
        claimed = claimed or reached
    if reached is not None and code.lower_bound > reached:
        problems.append(
            f"the stated lower bound, {described(code.lower_bound)}, exceeds the {name}"
        )
    certified: Exact | None = None
    rate = None
    if certificate is not None:
        from eic_sat.certificates.checker import certified_bound
        from eic_sat.certificates.file import Rejected, read
        from eic_sat.certificates.rates import certified_rate, is_for_rate
        from eic_sat.certificates.weighted import certified_value

        try:
            if not code.weighted and is_for_rate(content := read(certificate)):
                rate = certified_rate(instance, content, code.model)
                certified = ceil(rate * code.split)
            elif not code.weighted:
                certified = certified_bound(
                    instance, certificate, code.model, code.split, field_size=code.field
                )
            elif not size_problems(instance, code):  # or the bound would be for other blocks
                certified = certified_value(instance, certificate, code)
        except Rejected as reason:
            problems.append(f"the certificate is rejected: {reason}")
    return Verdict(code.length, tuple(problems), certified, claimed, code.objective, value, rate)


def _load_problems(stated: object, load: Mapping[str, int]) -> list[str]:
    if not isinstance(stated, Mapping):
        return [f"the stated load is {described(stated)}, not the bytes of each sender"]
    return [
        f"the stated load of {described(sender)} is {described(stated.get(sender, 0))}, "
        f"but it sends {load.get(sender, 0)}"
        for sender in {**load, **stated}
        if stated.get(sender, 0) != load.get(sender, 0)
    ]
