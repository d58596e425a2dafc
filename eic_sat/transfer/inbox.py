"""The folder of broadcast messages. A header is read once, and only when it is asked for."""

import dataclasses
import os

from eic_sat.base.file_names import message_name
from eic_sat.base.labels import printable, quoted
from eic_sat.transfer.folders import Location
from eic_sat.transfer.message_file import Received, Record, message_fault, read_header
from eic_sat.transfer.plan import Plan
from eic_sat.transfer.streams import Fault, Span


class Inbox:
    def __init__(self, plan: Plan, folder: Location) -> None:
        self._plan, self._folder = plan, os.fspath(folder)
        self._headers: dict[int, Received | Fault] = {}

    def path(self, position: int) -> str:
        return os.path.join(self._folder, message_name(position))

    def header(self, position: int) -> Received | Fault:
        if position not in self._headers:
            try:
                self._headers[position] = read_header(self._plan, position, self.path(position))
            except Fault as fault:
                self._headers[position] = fault.with_traceback(None)
        return self._headers[position]

    def received(self, position: int) -> Received:
        header = self.header(position)
        if isinstance(header, Fault):
            raise header
        return header

    def span(self, position: int) -> Span:
        """The payload, to be hashed on its first reading."""
        payload = self.received(position).payload
        return dataclasses.replace(payload, hashed=False) if payload.digest else payload

    def damage(self, position: int) -> Fault | None:
        """What is wrong with a payload that has been read."""
        received = self.received(position)
        if received.payload.digest == received.digest:
            return None
        cause = "is damaged: its content does not match its digest"
        return message_fault(self._plan, position, self.path(position), cause)

    def agreed(self, file: str, positions: list[int]) -> Record:
        """The one version of `file` that these messages were made from."""
        first, *others = positions
        record = self.received(first).records[file]
        for other in others:
            if self.received(other).records[file] != record:
                raise Fault(
                    f"{printable(self.path(first))} and {printable(self.path(other))} were made "
                    f"from different copies of block {quoted(file)}; one may be left from an "
                    "earlier run"
                )
        return record

    def intact_carriers(self, file: str) -> list[int]:
        """The messages with a piece of `file` whose headers can be read."""
        return [
            p for p in self._plan.carriers.get(file, ()) if isinstance(self.header(p), Received)
        ]
