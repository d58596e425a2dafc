"""Judge a solution from any source: its code, what it states, and its certificate."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from eic_sat.base.labels import described
from eic_sat.formats.solution_data import solution_from_dict
from eic_sat.instance import Instance
from eic_sat.solution import Solution
from eic_sat.verifier.codes import code_problems


@dataclass(frozen=True)
class Verdict:
    """`stated_lower_bound` is only the solution's word; `certified_lower_bound` was checked."""

    length: int
    problems: tuple[str, ...]
    certified_lower_bound: int | None = None
    stated_lower_bound: int | None = None

    @property
    def valid(self) -> bool:
        return not self.problems

    @property
    def optimal(self) -> bool:
        """Whether the code is valid and its certificate shows that none is shorter."""
        return self.valid and self.certified_lower_bound == self.length

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        return {
            "valid": self.valid,
            "length": self.length,
            "certified_lower_bound": self.certified_lower_bound,
            "problems": list(self.problems),
            "stated_lower_bound": self.stated_lower_bound,
        }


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
    problems = code_problems(instance.split(code.split), code.model, code.messages, code.decoding)
    if stated.get("length") not in (None, code.length):
        length = described(stated["length"])
        problems.append(f"the stated length is {length}, but the messages number {code.length}")
    claimed = code.lower_bound or None
    if stated.get("status") == "optimal":
        if stated.get("lower_bound") is not None and code.lower_bound < code.length:
            problems.append(f"the status is optimal, but the stated bound is {code.lower_bound}")
        claimed = claimed or code.length
    if code.lower_bound > code.length:
        problems.append(
            f"the stated lower bound, {described(code.lower_bound)}, exceeds the length"
        )
    certified = None
    if certificate is not None:
        from eic_sat.certificates.checker import certified_bound
        from eic_sat.certificates.file import Rejected

        try:
            certified = certified_bound(instance, certificate, code.model, code.split)
        except Rejected as reason:
            problems.append(f"the certificate is rejected: {reason}")
    return Verdict(code.length, tuple(problems), certified, claimed)
