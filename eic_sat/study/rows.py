"""A row of a study: its instance, what one method found there, and its cells in a table."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from operator import itemgetter
from types import MappingProxyType
from typing import Any, NamedTuple

from eic_sat.base.amounts import Exact
from eic_sat.base.labels import printable
from eic_sat.problem.instance import Instance
from eic_sat.problem.rate import RATE
from eic_sat.problem.solution import MODELS, TASK
from eic_sat.study.design import Design, Source, Step

STATUSES = "optimal", "feasible", "infeasible", "invalid", "error"
OPTIMAL, FEASIBLE, INFEASIBLE, INVALID, ERROR = STATUSES
FOR_ALL_CODES = "the bound holds for all codes"  # how a note may start
SPLIT = "the length is the rate of a code at split"  # and so may this
COLUMNS = (
    *("instance", "model", "method", "length", "lower_bound", "status", "seconds"),
    *("optimum", "ratio", "nodes", "blocks", "requests", "family", "n", "p", "parameters"),
    *("time_limit", "seed", "note", "occurrence", "digest"),
)
DIGEST_LENGTH = 24
STEM_LENGTH = 14  # of the digest of a user's method; its fingerprint takes the rest
_TEXTS = "instance", "method", "family", "parameters", "note"
_FREE_TEXT = tuple(map(COLUMNS.index, _TEXTS))
_LENGTHS = "length", "lower_bound", "optimum"
_LONGEST_TEXT = 1000
_LIKE_A_FIELD = re.compile(r"(?<![^ ])(?=(?:stated-)*GF=)")
_GUARD = "'"
_GUARDED_STARTS = (*"=+-@ ", _GUARD)  # a spreadsheet would read a formula there


class InstanceInfo(NamedTuple):
    """The columns that all rows of an instance share. `occurrence` and `digest` are its key.

    Its task rows carry `task_digest` instead, where there is one, and the rows of a user's method
    carry the digest in `own_digests`.
    """

    instance: str
    time_limit: float
    seed: int
    nodes: int | None = None
    blocks: int | None = None
    requests: int | None = None
    family: str = ""
    n: int | None = None
    p: float | None = None
    parameters: str = ""
    occurrence: int | None = None
    digest: str = ""
    task_digest: str = ""
    own_digests: Mapping[str, str] = MappingProxyType({})


class Result(NamedTuple):
    """What one method found in one model. `optimum` is None unless it has been proved.

    The three lengths of the method `rate` are rates over all codes, and may be fractions. So is the
    length of a user's split code, whose optimum is still that for whole blocks.
    """

    model: str
    method: str
    status: str
    length: Exact | None = None
    lower_bound: Exact | None = None
    optimum: Exact | None = None
    seconds: float = 0.0
    note: str = ""

    @property
    def step(self) -> Step:
        return Step(self.model, self.method)

    @property
    def quantity(self) -> str:
        """Results may be set against each other only where this is the same."""
        return f"{self.model} {RATE}" if self.method == RATE else self.model

    @property
    def is_split(self) -> bool:
        return self.note.startswith(SPLIT)

    @property
    def ratio(self) -> float | None:
        if self.length is None or self.optimum is None:
            return None
        return float(self.length / self.optimum) if self.optimum else 1.0

    def informed(self, others: Iterable["Result"]) -> "Result":
        """This result with the best bound that any method proved for the instance and model."""
        if self.length is None or self.optimum is not None:
            return self
        peers = [self, *(other for other in others if other.quantity == self.quantity)]
        bound = max(peer.lower_bound or 0 for peer in peers)
        proved = any(bound in (peer.length, peer.optimum) for peer in peers if not peer.is_split)
        if self.is_split:  # no bound for whole blocks holds for it
            return self._replace(optimum=bound if proved else None)
        return self._replace(
            status=OPTIMAL if self.length == bound else FEASIBLE,
            lower_bound=bound,
            optimum=bound if proved else None,
        )


_FIELDS = ("ratio", "digest", *InstanceInfo._fields, *Result._fields)
_IN_ORDER: Callable[[Sequence[Any]], Sequence[Any]] = itemgetter(*map(_FIELDS.index, COLUMNS))


class Outcome(NamedTuple):
    """The results of the instance at this position. It comes `pickled` if the design says so."""

    info: InstanceInfo
    results: Sequence[Result]
    position: int = 0
    pickled: bytes = b""


def describe(source: Source, design: Design) -> InstanceInfo:
    instance = source.content
    if not isinstance(instance, Instance):
        return InstanceInfo(source.name, design.time_limit, design.seed)
    stated = instance.metadata.get("parameters")
    parameters: dict[str, Any] = dict(stated) if isinstance(stated, dict) else {}
    family, n, p = parameters.pop("family", ""), parameters.get("n"), parameters.get("p")
    # The digest covers this column, so no row is reused in another field. For that to hold, none
    # of the instance's own text may read like the study's field.
    text = " ".join(f"{key}={value}" for key, value in parameters.items())
    words = [_LIKE_A_FIELD.sub("stated-", text), f"GF={design.field}" * (design.field != 2)]
    return InstanceInfo(
        source.name,
        design.time_limit,
        design.seed,
        nodes=len(instance.nodes),
        blocks=len(instance.blocks),
        requests=instance.numbered.request_count,
        family=str(family),
        n=n if type(n) is int and 0 <= n < 2**53 else None,
        p=float(p) if isinstance(p, int | float) and 0 <= p < 2**53 else None,
        parameters=" ".join(filter(None, words)),
    )


def row(info: InstanceInfo, result: Result) -> dict[str, Any]:
    """The values of a row, in the order of `COLUMNS`."""
    values = dict(zip(COLUMNS, _values(info, result), strict=True))
    return values | {key: str(values[key]) for key in _LENGTHS if type(values[key]) is Fraction}


def _values(info: InstanceInfo, result: Result) -> Sequence[Any]:
    ratio, digest = result.ratio, (result.model == TASK and info.task_digest) or info.digest
    digest = info.own_digests.get(result.method, digest)
    return _IN_ORDER((ratio and round(ratio, 6), digest, *info, *result))


def to_cells(info: InstanceInfo, result: Result) -> list[object]:
    cells = list(_values(info, result))
    for place in _FREE_TEXT:
        cells[place] = cells[place] and _guarded(cells[place])
    return cells


def from_cells(cells: Sequence[str]) -> tuple[InstanceInfo, Result]:
    """Raises ValueError unless the cells are a whole row."""
    pairs = zip(COLUMNS, cells, strict=True)
    values = {column: _PARSERS.get(column, str)(cell) for column, cell in pairs}
    info = InstanceInfo(**{name: values[name] for name in InstanceInfo._fields if name in values})
    result = Result._make(values[name] for name in Result._fields)
    solved = result.status in (OPTIMAL, FEASIBLE)
    if not (
        len(info.digest) == DIGEST_LENGTH  # the last cell: shorter, the line was torn
        and info.occurrence
        and result.model in MODELS
        and result.status in STATUSES
        and solved == (result.length is not None) == (result.lower_bound is not None)
    ):
        raise ValueError("not a whole row")
    return info, result


def _guarded(text: str) -> str:
    text = printable(text)[:_LONGEST_TEXT]
    return _GUARD + text if text.startswith(_GUARDED_STARTS) else text


def _count(text: str) -> int | None:
    if text and not 0 <= int(text) < 2**63:
        raise ValueError("not a count")
    return int(text) if text else None


def _length(text: str) -> Exact | None:
    top, slash, bottom = text.partition("/")
    if slash and not (int(top) >= 0 and int(bottom) > 0):
        raise ValueError("not a rate")
    return Fraction(int(top), int(bottom)) if slash else _count(text)


def _amount(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError("not an amount")
    return float(text)


_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(_TEXTS, lambda t: t.removeprefix(_GUARD)),
    **dict.fromkeys(_LENGTHS, _length),
    **dict.fromkeys(["occurrence", "nodes", "blocks", "requests", "n"], _count),
    **dict.fromkeys(["seconds", "time_limit"], _amount),
    "p": lambda text: _amount(text) if text else None,
    "seed": int,
}
