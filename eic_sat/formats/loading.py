"""From a path to instances and solutions."""

import json
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from eic_sat.errors import InstanceError
from eic_sat.instance import Instance
from eic_sat.solution import Solution
from eic_sat.solution_data import solution_from_dict

Location = str | os.PathLike[str]


@dataclass(frozen=True)
class Record:
    """One instance of a file, not yet parsed."""

    name: str
    text: str

    def parse(self) -> Instance:
        try:
            data = json.loads(self.text)
            rest = {k: v for k, v in data.items() if k not in ("nodes", "has", "needs", "B", "R")}
            options = {"name": rest.pop("name", None), "metadata": rest}
            if "B" in data:
                return Instance.from_matrices(data["B"], data["R"], **options)
            if "has" in data:
                return Instance(data["has"], data["needs"], **options)
            nodes = data["nodes"]
            return Instance(
                {name: node.get("has", []) for name, node in nodes.items()},
                {name: node.get("needs", []) for name, node in nodes.items()},
                listeners=[name for name, node in nodes.items() if not node.get("sends", True)],
                **options,
            )
        except (ValueError, KeyError) as error:
            raise InstanceError(f"{self.name}: {error}") from None


def records(
    path: Location, *, input_format: str | None = None, matrix: str | None = None
) -> Iterator[Record]:
    """The instances of a file, one at a time."""
    name, text = os.fspath(path), _text(path)
    if name.endswith(".jsonl"):
        yield from (Record(f"{name}:{n}", line) for n, line in enumerate(text.splitlines(), 1))
    else:
        yield Record(name, text)


def load(
    path: Location,
    *,
    input_format: str | None = None,
    matrix: str | None = None,
    pick: int | str | None = None,
) -> Instance:
    """Read an instance from a file, or from standard input when `path` is "-"."""
    return list(records(path))[int(pick or 1) - 1].parse()


def read_json(path: Location) -> object:
    """Any JSON file."""
    try:
        return json.loads(_text(path))
    except json.JSONDecodeError as error:
        raise InstanceError(f"{path}: {error}") from None


def load_solution(path: Location) -> Solution:
    """Read a solution file."""
    return solution_from_dict(read_json(path))


def _text(path: Location) -> str:
    try:
        return sys.stdin.read() if path == "-" else Path(path).read_text("utf-8")
    except OSError as error:
        raise InstanceError(f"{path}: cannot read: {error.strerror}") from None
