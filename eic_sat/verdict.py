"""Judge a solution from any source: its code, what it states, and its certificate."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING, Any

from eic_sat.base.amounts import Exact, spelled, written
from eic_sat.base.labels import described
from eic_sat.base.locations import Location, content_of, is_open
from eic_sat.check.solutions import cover_problems, size_problems, solution_problems, value_of
from eic_sat.errors import InstanceError
from eic_sat.formats.objects import InstanceLike, SolutionLike, as_instance
from eic_sat.formats.solution_data import partition_from
from eic_sat.formats.typed_codes import as_code
from eic_sat.problem.argument import Argument
from eic_sat.problem.instance import Instance
from eic_sat.problem.messages import Request
from eic_sat.problem.solution import CENTRALIZED, MESSAGES, Solution
from eic_sat.problem.words import SummaryText
from eic_sat.runs.progress import Showing, Standing, shown

if TYPE_CHECKING:
    from eic_sat.proofs.certificate import Stored


@dataclass(frozen=True)
class Verdict:
    """What `verify` found. It is true when the code is valid.

    Attributes:
        length: The number of messages.
        problems: Everything that is wrong, in words.
        certified_lower_bound: The bound that the certificate was checked to establish.
        stated_lower_bound: The bound that the solution claims, which is only its word.
        objective: "messages", "bytes" or "peak". For the last two, both bounds speak of `value`.
        value: The objective, worked out from the messages.
        certified_rate: From a certificate of `rate`, a bound on the rate of all codes.
        unverified: What else the solution states, and nothing here shows.
    """

    length: int
    problems: tuple[str, ...]
    certified_lower_bound: Exact | None = None
    stated_lower_bound: Exact | None = None
    objective: str = MESSAGES
    value: Exact | None = None
    certified_rate: Fraction | None = None
    unverified: tuple[str, ...] = field(default=(), compare=False)
    _argument: Argument | None = field(default=None, compare=False, repr=False)

    def explain(self) -> SummaryText:
        """Give the certificate's argument, in sentences and on the instance's labels.

        Returns:
            The text, or else that no certificate has passed.
        """
        if self._argument is None:
            return SummaryText("There is no argument to give without a certificate that passes.")
        return self._argument.text()

    @property
    def valid(self) -> bool:
        """Whether there is no problem."""
        return not self.problems

    @property
    def optimal(self) -> bool:
        """Whether the code is valid and its certificate shows that none is better."""
        reached = self.length if self.objective == MESSAGES else self.value
        return self.valid and self.certified_lower_bound == reached

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """What `verify --format json` prints."""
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
        if self.unverified:
            data["unverified"] = list(self.unverified)
        return data


def _spelled(number: Exact | None) -> Any:
    return None if number is None else spelled(number)


def verify(
    instance: InstanceLike,
    solution: SolutionLike | Any,
    certificate: Location | None = None,
    *,
    model: str | None = None,
    field: int | None = None,
    progress: bool = False,
) -> Verdict:
    """Check a code from any source against the definitions, and its certificate.

    Args:
        instance: An instance, or anything that `load` takes.
        solution: A `Solution`, or the JSON values of one. `model` and `messages` suffice. With
            `model`, it may also be a matrix with a column for each block, a mapping from senders to
            such matrices, or a list of sums such as "x1+x2" or "u: x1+x2".
        certificate: A path or an open file, to check the lower bound too.
        model: The model to check it in, for a code that states none.
        field: Likewise, the size of the field. By default it is 2.
        progress: Show how far the check of a long proof has come.

    Returns:
        The verdict. A wrong code or certificate is reported there, and raises nothing.

    Raises:
        InstanceError: An argument cannot be read.

    Examples:
        >>> code = {"model": "centralized", "messages": [{"blocks": [0, 1]}]}
        >>> eic_sat.verify(networkx.path_graph(2), code).valid
        True
        >>> eic_sat.verify(networkx.path_graph(3), code).problems[0]
        "the request of node '2' for block '2' cannot be decoded from the messages"
    """
    given = as_instance(instance)
    code, stated, *_ = as_code(solution, given, model, field)
    stored: Any = io.BytesIO(content_of(certificate)) if is_open(certificate) else certificate
    return judge(given, code, stated, stored, shown if progress else None)


def judge(
    instance: Instance,
    code: Solution,
    stated: Mapping[str, Any],
    certificate: Stored | None,
    showing: Showing | None = None,
) -> Verdict:
    """`stated` is the file that `code` was read from, for the claims that a Solution derives."""
    problems = solution_problems(instance, code)
    value = value_of(instance, code) if code.weighted and not problems else None
    reached = value if code.weighted else code.length
    if value is not None and stated.get("load") is not None:
        problems += _load_problems(stated["load"], code.load)
    problems += _stated_problems(code, stated, reached)
    problems += _cover_problems(instance, code, stated)
    certified: Exact | None = None
    rate, for_all_codes, argument = None, False, None
    if certificate is not None and code.repairs:
        problems.append("the certificate is rejected: it says nothing of a repaired plan")
    elif certificate is not None:
        from eic_sat.proofs.certificate import read
        from eic_sat.proofs.checking import certified_argument
        from eic_sat.proofs.scope import Rejected

        try:
            if not (code.weighted and size_problems(instance, code)):  # or it is for other blocks
                content = read(certificate)
                certified, rate, for_all_codes = _established(instance, code, content, showing)
                argument = Argument(lambda _: certified_argument(instance, content, code))
        except Rejected as reason:
            problems.append(f"the certificate is rejected: {reason}")
    claimed = code.lower_bound or (reached if stated.get("status") == "optimal" else None) or None
    proved, cover = certified or 0, code.cover
    doubts = {
        f"a certificate establishes {written(code.certified_lower_bound or 0)}": (
            (code.certified_lower_bound or 0) > proved
        ),
        "the bound holds for all codes": code.all_codes
        and not (for_all_codes and proved >= code.lower_bound),
        "no node can recover the blocks that are called gone": code.gone,
        "the cover is least": cover and cover.optimal and cover.size > proved,
        "the cover's LP has the value given": cover and cover.lp_value is not None,
    }
    unverified = tuple(claim for claim, is_open in doubts.items() if is_open)
    bounds = certified, claimed, code.objective, value, rate
    return Verdict(code.length, tuple(problems), *bounds, unverified, argument)


def _established(
    instance: Instance, code: Solution, content: dict[str, Any], showing: Showing | None
) -> tuple[Exact | None, Fraction | None, bool]:
    """A certificate's bound for this solution, any on the rate, and whether it is for all codes."""
    from eic_sat.proofs import checking
    from eic_sat.proofs.logs import Refuter, packed_length

    if code.weighted:
        return checking.certified_value(instance, content, code), None, True
    if checking.is_for_rate(content):
        rate = checking.certified_rate(instance, content, code.model)
        return ceil(rate * code.split), rate, rate * code.split >= code.lower_bound
    refuter, whole = Refuter(), packed_length(content)

    def standing(_: float) -> Standing:
        share = min(1.0, refuter.checked / max(1, whole))
        return Standing(f"checking the proofs: {share:.0%} ...", share)

    with showing(standing) if showing and whole else nullcontext():
        bound = checking.certified_bound(
            instance, content, code.model, code.split, code.field, refuter
        )
    return bound, None, code.all_codes and checking.holds_for_all_codes(instance, content)


def _stated_problems(
    code: Solution, stated: Mapping[str, Any], reached: Exact | None
) -> Iterator[str]:
    """What the messages contradict. Of an invalid plan for bytes, no value is `reached`."""
    if stated.get("length") not in (None, code.length):
        length = described(stated["length"])
        yield f"the stated length is {length}, but the messages number {code.length}"
    if reached is None:
        return
    is_optimal = stated.get("status") == "optimal"
    if is_optimal and stated.get("lower_bound") is not None and code.lower_bound < reached:
        yield f"the status is optimal, but the stated bound is {code.lower_bound}"
    name = "value" if code.weighted else "length"
    for what, bound in ("", code.lower_bound), ("certified ", code.certified_lower_bound or 0):
        if bound > reached:
            yield f"the stated {what}lower bound, {described(bound)}, exceeds the {name}"


def _cover_problems(instance: Instance, code: Solution, stated: Mapping[str, Any]) -> Iterator[str]:
    if code.cover is not None:
        yield from cover_problems(code.cut(instance), code.cover, code.model == CENTRALIZED)
        if (size := (stated.get("cover") or {}).get("size")) not in (None, code.cover.size):
            yield f"the cover's stated size is {described(size)}, not {code.cover.size}"
    if (given := stated.get("partition")) is not None:
        try:
            parts = partition_from(given)
        except InstanceError as error:
            yield str(error)
            return
        if not code.cut(instance).is_neighbourhood_partition(parts):
            yield "the stated partition is no neighbourhood partition of the requests"
        elif code.cover is not None and _as_sets(parts) != _as_sets(code.cover.partition):
            yield "the stated partition is not that of the cover"


def _as_sets(parts: Mapping[str, Iterable[Request]]) -> set[tuple[str, Request]]:
    return {(sender, request) for sender, requests in parts.items() for request in requests}


def _load_problems(stated: object, load: Mapping[str, int]) -> list[str]:
    if not isinstance(stated, Mapping):
        return [f"the stated load is {described(stated)}, not the bytes of each sender"]
    return [
        f"the stated load of {described(sender)} is {described(stated.get(sender, 0))}, "
        f"but it sends {load.get(sender, 0)}"
        for sender in {**load, **stated}
        if stated.get(sender, 0) != load.get(sender, 0)
    ]
