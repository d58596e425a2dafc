"""The instances of a study, read one at a time."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eic_sat.errors import InstanceError
from eic_sat.formats.loading import Record, records
from eic_sat.instance import Instance
from eic_sat.labels import printable


class Source(NamedTuple):
    """An instance, or the reason why this part of the input is not one."""

    name: str
    content: Instance | InstanceError


@dataclass(frozen=True)
class Files:
    """Paths of instance files, "-" being standard input."""

    paths: Sequence[str]
    input_format: str | None = None
    matrix: str | None = None

    def __post_init__(self) -> None:
        """A mistyped path is refused now, not found among the rows in the morning."""
        if self.paths.count("-") > 1:
            raise InstanceError("standard input (-) can be read only once")
        for path in self.paths:
            if path != "-" and not os.path.exists(path):
                raise InstanceError(f"{printable(path)}: cannot read: there is no such file")

    def __iter__(self) -> Iterator[Source]:
        for found in self._records():
            if isinstance(found, Source):
                yield found
                continue
            try:
                instance = found.parse()
            except InstanceError as error:
                yield Source(found.name, error)
            else:
                yield Source(instance.name or found.name, instance)

    def count(self) -> int | None:
        """How many instances there are, unless finding out would use up a stream."""
        if all(path != "-" and os.path.isfile(path) for path in self.paths):
            return sum(1 for _ in self._records())
        return None

    def _records(self) -> Iterator[Record | Source]:
        for path in self.paths:
            try:
                yield from records(path, input_format=self.input_format, matrix=self.matrix)
            except InstanceError as error:
                yield Source(path, error)
