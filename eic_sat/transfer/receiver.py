"""Rebuild files from messages and local blocks, and say which of those were at fault."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from operator import itemgetter

from eic_sat.base.labels import printable, quoted
from eic_sat.problem.coded import unequal_sizes
from eic_sat.problem.messages import Decoding
from eic_sat.transfer.blocks import Blocks
from eic_sat.transfer.drafts import Draft
from eic_sat.transfer.inbox import Inbox
from eic_sat.transfer.message_file import Record
from eic_sat.transfer.plan import Plan
from eic_sat.transfer.streams import Fault, Output, mix

_NAMED = 8  # messages in one problem


class Target:
    """A file to rebuild, the decoding of each of its parts, and what those read."""

    def __init__(self, plan: Plan, file: str, route: list[Decoding], draft: Draft) -> None:
        self.file, self.route, self.draft = file, route, draft
        self.positions = sorted({position for entry in route for position in entry.messages})
        self.side = list(dict.fromkeys(plan.piece(b).file for entry in route for b in entry.side))
        alone = len(route) == len(self.positions) == 1 and plan.is_plain(self.positions[0])
        self.plain = alone and not self.side and plan.pieces[self.positions[0]][0].file == file
        self.checked = True  # some sender has stated its digest

    @property
    def inputs(self) -> list[int | str]:
        return [*self.positions, *self.side]


class Receiver:
    """`problems` and `unusable` (paths) gather over all the files that it rebuilds."""

    def __init__(self, plan: Plan, inbox: Inbox, held: Blocks) -> None:
        self.plan, self.inbox, self.held = plan, inbox, held
        self.problems: dict[str, None] = {}
        self.unusable: set[str] = set()

    def rebuild(self, targets: Sequence[Target]) -> dict[Target, int]:
        """Fill the drafts together, and give the size of each that is exactly the senders' file."""
        try:
            return self._rebuild(self._without(targets, dict(self._absences(targets))))
        except Fault as fault:
            self._note([fault])
            return {}

    def _rebuild(self, targets: list[Target]) -> dict[Target, int]:
        carriers: dict[str, list[int]] = defaultdict(list)
        for position in sorted(set(chain.from_iterable(target.positions for target in targets))):
            for carried in self.inbox.received(position).records:
                carriers[carried].append(position)
        # A message that is not on the route may be the only sign that one on it is out of date.
        carriers.update((t.file, self.inbox.intact_carriers(t.file)) for t in targets)
        records: dict[str, Record] = {}
        disputed: dict[int | str, Fault] = {}
        for name in (name for target in targets for name in target.side if name in self.plan.ties):
            carriers[name] = self.inbox.intact_carriers(name)
        for name, positions in filter(itemgetter(1), carriers.items()):
            try:
                records[name] = self.inbox.agreed(name, positions)
            except Fault as fault:
                disputed.update(dict.fromkeys(positions, fault))
        targets = self._without(targets, disputed)
        sizes = {t: size for t in targets if (size := self._size(t, records)) is not None}
        targets = list(sizes)
        self._mix(sizes)
        faults: dict[int | str, Fault] = {}
        for source in dict.fromkeys(chain.from_iterable(target.inputs for target in targets)):
            if isinstance(source, int):
                faults |= {source: damage} if (damage := self.inbox.damage(source)) else {}
            elif source in records and self.held.record(source) != records[source]:
                faults[source] = self._differs(source, carriers[source][0])
        self._note(faults.values())
        # Where the digest is right, any fault lay in bytes that the file does not depend on.
        right = {}
        for target in targets:
            target.checked = target.file in records
            sound = not target.checked and faults.keys().isdisjoint(target.inputs)
            if sound or (target.checked and self._digest(target) == records[target.file].digest):
                right[target] = sizes[target]
        for target in self._without([t for t in targets if t not in right], faults):
            paths = ", ".join(printable(self.inbox.path(p)) for p in target.positions[:_NAMED])
            cause = f"block {quoted(target.file)} does not match its digest once decoded"
            self._note([Fault(f"{paths}{', ...' * (len(target.positions) > _NAMED)}: {cause}")])
        return right

    def _size(self, target: Target, records: dict[str, Record]) -> int | None:
        """A tied block has the size of all that it is tied to. None comes with a fault."""
        if (tied := self.plan.ties.get(target.file)) is None:
            return records[target.file].size if target.file in records else None
        sizes = {file: self.held.size(file) for file in target.side}
        sizes |= {file: records[file].size for file in tied if file in records}
        known = [sizes[file] for file in tied if file in sizes]
        fault = unequal_sizes([tied], sizes)
        if fault or not known:
            self._note([Fault(fault or f"nothing shows the size of block {quoted(target.file)}")])
            return None
        return known[0]

    def _mix(self, targets: dict[Target, int]) -> None:
        """Each comes with its size. A draft grows at its end, so there is a pass for each part."""
        for part in range(max((len(target.route) for target in targets), default=0)):
            place: dict[int | str, int] = {}
            outputs = []
            for target in (target for target in targets if part < len(target.route)):
                _, block, messages, side = target.route[part]
                sources: list[int | str] = [*messages, *side]
                places = [place.setdefault(source, len(place)) for source in sources]
                _, size = self.plan.piece(block).extent(targets[target])
                write = partial(target.draft.append, hashed=not target.plain)
                outputs.append(Output(places, size, write))
            spans = [
                self.inbox.span(s) if isinstance(s, int) else self.held.span(self.plan.piece(s))
                for s in place
            ]
            mix(spans, outputs)
        for target in targets:
            target.draft.finish()

    def _digest(self, target: Target) -> bytes:
        if target.plain:
            return self.inbox.received(target.positions[0]).payload.digest
        return target.draft.hasher.digest()

    def _absences(self, targets: Sequence[Target]) -> Iterator[tuple[int | str, Fault]]:
        for source in dict.fromkeys(chain.from_iterable(target.inputs for target in targets)):
            try:
                self.inbox.received(source) if isinstance(source, int) else self.held.size(source)
            except Fault as fault:
                yield source, fault

    def _without(self, targets: Sequence[Target], faults: dict[int | str, Fault]) -> list[Target]:
        """Note the faults, and drop the targets that rest on a message or block at fault."""
        self._note(faults.values())
        return [target for target in targets if faults.keys().isdisjoint(target.inputs)]

    def _differs(self, file: str, position: int) -> Fault:
        path = self.held.folder.path(file)
        return Fault(
            f"{printable(path)}: block {quoted(file)} differs from the sender's copy in "
            f"{printable(self.inbox.path(position))}; one of the two is damaged or out of date",
            path,
        )

    def _note(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            self.problems[str(fault)] = None
            if fault.path is not None:
                self.unusable.add(fault.path)
