"""A row of a study: the instance that it is about, and what one method found there."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from eic_sat.solution import TASK

OPTIMAL, FEASIBLE, INFEASIBLE, ERROR = STATUSES = ("optimal", "feasible", "infeasible", "error")

REVISED = "r"  # starts a digest in place of its first digit; no row of release 0.1.0 has it

COLUMNS = (
    *("instance", "model", "method", "length", "lower_bound", "status", "seconds"),
    *("optimum", "ratio", "nodes", "blocks", "requests", "family", "n", "p", "parameters"),
    *("time_limit", "seed", "note", "occurrence", "digest"),
)


class Subject(NamedTuple):
    """The columns that all rows of an instance share. `occurrence` and `digest` are its key.

    Its task rows carry `task_digest` instead, where there is one.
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


class Result(NamedTuple):
    """What one method found in one model. `optimum` is None unless it has been proved."""

    model: str
    method: str
    status: str
    length: int | None = None
    lower_bound: int | None = None
    optimum: int | None = None
    seconds: float = 0.0
    note: str = ""

    @property
    def ratio(self) -> float | None:
        if self.length is None or self.optimum is None:
            return None
        return self.length / self.optimum if self.optimum else 1.0

    def informed(self, others: Iterable["Result"]) -> "Result":
        """This result with the best bound that any method proved for the instance and model."""
        if self.length is None or self.optimum is not None:
            return self
        peers = [self, *(other for other in others if other.model == self.model)]
        bound = max(peer.lower_bound or 0 for peer in peers)
        proved = any(bound in (peer.length, peer.optimum) for peer in peers)
        return self._replace(
            status=OPTIMAL if self.length == bound else FEASIBLE,
            lower_bound=bound,
            optimum=bound if proved else None,
        )


class Outcome(NamedTuple):
    """An instance with its results."""

    subject: Subject
    results: Sequence[Result]


def row(subject: Subject, result: Result) -> dict[str, Any]:
    """The values of a row, in the order of `COLUMNS`."""
    ratio = result.ratio
    values = subject._asdict() | result._asdict()
    values["ratio"] = None if ratio is None else round(ratio, 6)
    if result.model == TASK and subject.task_digest:
        values["digest"] = subject.task_digest
    return {column: values[column] for column in COLUMNS}
