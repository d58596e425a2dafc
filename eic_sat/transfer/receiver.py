"""Rebuild one file from messages and local blocks, and say which of them were at fault."""

from collections import defaultdict
from collections.abc import Iterator

from eic_sat.base.labels import printable, quoted
from eic_sat.solution import Decoding
from eic_sat.transfer.blocks import Blocks
from eic_sat.transfer.drafts import Draft, HashingWriter
from eic_sat.transfer.inbox import Inbox
from eic_sat.transfer.message_file import Record
from eic_sat.transfer.plan import Plan
from eic_sat.transfer.streams import Fault, Mixer


class Receiver:
    """`problems` and `unusable` (paths) gather over all the files that it rebuilds."""

    def __init__(self, plan: Plan, inbox: Inbox, held: Blocks, mixer: Mixer) -> None:
        self.plan, self.inbox, self.held, self._mixer = plan, inbox, held, mixer
        self.problems: dict[str, None] = {}
        self.unusable: set[str] = set()

    def rebuild(self, file: str, route: list[Decoding], draft: Draft) -> int | None:
        """Fill `draft`, and return its size only if it is exactly the senders' file."""
        try:
            return self._rebuild(file, route, draft)
        except Fault as fault:
            self._note([fault])
            return None

    def _rebuild(self, file: str, route: list[Decoding], draft: Draft) -> int | None:
        positions = sorted({position for entry in route for position in entry.messages})
        side = list(dict.fromkeys(self.plan.piece(b).file for entry in route for b in entry.side))
        if self._note(list(self._absences(positions, side))):
            return None
        carriers: dict[str, list[int]] = defaultdict(list)
        for position in positions:
            for carried in self.inbox.received(position).records:
                carriers[carried].append(position)
        # A message that is not on the route may be the only sign that one on it is out of date.
        carriers[file] = self.inbox.intact_carriers(file)
        records = {name: self.inbox.agreed(name, found) for name, found in carriers.items()}
        digest = self._xor(route, records[file], draft)
        faults = [fault for position in positions if (fault := self.inbox.damage(position))]
        for name in side:
            if self.held.record(name) != records[name]:
                faults.append(self._differs(name, carriers[name][0]))
        self._note(faults)
        if digest == records[file].digest:
            return records[file].size  # any fault lay in bytes that this file does not depend on
        if not faults:
            paths = ", ".join(printable(self.inbox.path(position)) for position in positions)
            raise Fault(f"{paths}: block {quoted(file)} does not match its digest once decoded")
        return None

    def _xor(self, route: list[Decoding], record: Record, draft: Draft) -> bytes:
        with draft.writing() as file:
            first = route[0].messages[0]
            if len(route) == len(route[0].messages) == len(self.plan.pieces[first]) == 1:
                # The payload is the file itself, so one digest serves for both.
                payload = self.inbox.received(first).payload
                self._mixer.xor([payload], record.size, file.write)
                return payload.digest
            output = HashingWriter(file)
            for entry in route:
                spans = [self.inbox.span(position) for position in entry.messages]
                spans += [self.held.span(self.plan.piece(block)) for block in entry.side]
                _, size = self.plan.piece(entry.block).extent(record.size)
                self._mixer.xor(spans, size, output.write)
        return output.digest

    def _absences(self, positions: list[int], side: list[str]) -> Iterator[Fault]:
        for position in positions:
            if isinstance(header := self.inbox.header(position), Fault):
                yield header
        for name in side:
            try:
                self.held.size(name)
            except Fault as fault:
                yield fault

    def _differs(self, file: str, position: int) -> Fault:
        path = self.held.folder.path(file)
        return Fault(
            f"{printable(path)}: block {quoted(file)} differs from the sender's copy in "
            f"{printable(self.inbox.path(position))}; one of the two is damaged or out of date",
            path,
        )

    def _note(self, faults: list[Fault]) -> bool:
        self.problems.update(dict.fromkeys(map(str, faults)))
        self.unusable.update(fault.path for fault in faults if fault.path is not None)
        return bool(faults)
