"""Where a transfer stands: what each node has recovered, can send, and still waits for."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from numbers import Integral
from typing import Any

from eic_sat.base.frames import as_mapping
from eic_sat.base.labels import described, known_node, label, label_list, quoted
from eic_sat.check.codes import Checker
from eic_sat.check.decoding import Decoder, decoder_for
from eic_sat.check.losses import Losses
from eic_sat.check.repairs import sending_problems
from eic_sat.check.solutions import size_problems
from eic_sat.errors import InstanceError
from eic_sat.problem.code import SERVER, Code, Row
from eic_sat.problem.instance import Instance
from eic_sat.problem.labels import Labels
from eic_sat.problem.messages import Repair, Request
from eic_sat.problem.numbered import Rows
from eic_sat.problem.solution import CENTRALIZED, TASK, Solution

Stores = Mapping[int, set[int]]  # what each sender, or the server, can send
Needs = Mapping[int, Sequence[int]]  # by node


class Situation:
    """Blocks are those that the messages name, and so may be parts. A file is a whole block.

    `waiting` has each request that is not served yet but can be, by node. With it go the blocks
    whose arrival would serve it: its own, or if nobody can send that, those that hide it.
    `stores` is what the live senders hold, and `rich_stores` adds the files that they recover.
    `uncovering` has the new messages for the requests that only one sender's old ones can serve.
    """

    def __init__(self, whole: Instance, plan: Solution, report: Repair) -> None:
        self.whole, self.plan, self.task = whole, plan, plan.model == TASK
        self._take_plan()
        self.repairs, cut = (*plan.repairs, report), self.cut.numbered
        self.held, self.losses = cut.held, Losses(self.repairs, self.labels.node)
        needs = {node: own for node, own in enumerate(cut.needed) if node not in self.losses.failed}
        unserved = self.unserved(needs)
        self.recovered = {node: set(own).difference(unserved[node]) for node, own in needs.items()}
        senders = [node for node in cut.senders if node in needs]
        self.stores: Stores = {node: set(cut.held[node]) for node in senders}
        if plan.model == CENTRALIZED:
            self.stores = {SERVER: set(range(len(cut.blocks)))}
        central = SERVER in self.stores
        self.rich_stores = self.stores if central else self._enriched(senders, unserved)
        self.gone: list[Request] = []
        self.uncovering: Code = []
        self.waiting: dict[int, dict[int, Sequence[int]]] = {}
        self._sort_out(unserved)

    def _take_plan(self) -> None:
        whole, plan = self.whole, self.plan
        if not (problems := size_problems(whole, plan)):
            self.cut = plan.cut(whole)
            self.labels = Labels(self.cut.numbered)
            self.code: Code = self.labels.code(plan.messages)
            checker = Checker(self.cut.numbered, self.labels, plan.model)
            problems = sending_problems(checker, plan, self.code)
        if problems:
            raise InstanceError(f"the plan is not for this instance: {problems[0]}")
        number = self.labels.block
        self._parts = {file: list(map(number, plan.parts_of(file))) for file in whole.blocks}
        self.file_of = {part: file for file, parts in self._parts.items() for part in parts}

    def decoder(self, needs: Needs, new: Iterable[Row] = (), held: Rows | None = None) -> Decoder:
        needed = [needs.get(node, ()) for node in range(len(self.held))]
        code = [*self.code, *new]
        return decoder_for(held or self.held, needed, code, self.task, 2, self.losses)

    def unserved(self, needs: Needs, new: Iterable[Row] = ()) -> dict[int, list[int]]:
        decoder = self.decoder(needs, new)
        return {node: decoder.unserved(node) for node in needs}

    @cached_property
    def wanted(self) -> dict[int, list[int]]:
        """By node, the blocks whose arrival would serve all that it waits for."""
        return {
            node: list(dict.fromkeys(chain(*own.values()))) for node, own in self.waiting.items()
        }

    @cached_property
    def carrying(self) -> dict[int, list[int]]:
        """By block, the positions of the messages that hold it and reached someone."""
        carrying: dict[int, list[int]] = {}
        for position, row in enumerate(self.code):
            for block in () if position in self.losses.lost else row.blocks:
                carrying.setdefault(block, []).append(position)
        return carrying

    def _enriched(self, senders: list[int], unserved: Needs) -> Stores:
        """A sender recovers a file that it does not need only when nobody else could send it."""
        stores = {u: self.stores[u] | self._files_in(self.recovered[u]) for u in senders}
        orphans = set(chain(*unserved.values())).difference(*stores.values())
        parts = sorted({part for block in orphans for part in self._parts[self.file_of[block]]})
        sought = {node: [part for part in parts if part not in stores[node]] for node in senders}
        for node, hidden in self.unserved(sought).items() if parts else ():
            stores[node] |= self._files_in(set(sought[node]).difference(hidden))
        return stores

    def _files_in(self, blocks: set[int]) -> set[int]:
        """Those of the blocks whose whole file is among them."""
        if self.plan.split == 1 and not self.plan.parts:
            return blocks
        return {b for b in blocks if blocks.issuperset(self._parts[self.file_of[b]])}

    def _sort_out(self, unserved: Needs) -> None:
        available = set().union(*self.rich_stores.values())
        orphans = {node: [b for b in own if b not in available] for node, own in unserved.items()}
        held = [
            [*available.union(row)] if orphans.get(u) else row for u, row in enumerate(self.held)
        ]
        hopeful = self.decoder(orphans, held=held)
        for node, blocks in unserved.items():
            ways: dict[int, Sequence[int]] = {b: [b] for b in blocks if b in available}
            # In T, a dead sender's messages cannot be mixed with new ones.
            if orphans[node] and not self.task:
                known = self.recovered[node].union(self.held[node])
                ways |= {r.block: [b for b in r.side if b not in known] for r in hopeful.of(node)}
            tasks = self._within_tasks(node, orphans[node]) if self.task else {}
            gone = dict.fromkeys(
                self.file_of[b] for b in blocks if b not in ways and b not in tasks
            )
            rows = (row for b, own in tasks.items() if self.file_of[b] not in gone for row in own)
            self.uncovering = [*dict.fromkeys([*self.uncovering, *rows])]
            self.gone += [(self.cut.nodes[node], file) for file in gone]
            if ways := {b: way for b, way in ways.items() if self.file_of[b] not in gone}:
                self.waiting[node] = ways

    def _within_tasks(self, node: int, orphans: Sequence[int]) -> dict[int, Code]:
        """By block that nobody can send, what a live sender must add to its messages to uncover it.

        Such a sender once passed the block on, and a later report denies that it could.
        """
        found: dict[int, Code] = {}
        carriers = {self.code[p].sender for block in orphans for p in self.carrying.get(block, ())}
        for sender in sorted(carriers.intersection(self.rich_stores)):
            lacked, own = self.losses.at(node), set(self.held[node])
            task = [
                row for p, row in enumerate(self.code) if row.sender == sender and p not in lacked
            ]
            decoder = decoder_for([[*own | self.rich_stores[sender]]], [orphans], task, False)
            for recipe in decoder.of(0):
                rows = [Row(sender, (block,)) for block in recipe.side if block not in own]
                found.setdefault(recipe.block, rows)
        return found


def reported(instance: Instance, plan: Solution, failed: Any, lost: Any, left: Any = ()) -> Repair:
    """What the user says went wrong, checked, as the start of a `Repair`.

    A node that failed in an earlier repair keeps the losses that were recorded then.
    """
    named, earlier = (
        label_list(() if failed is None else failed, "failed"),
        Losses(plan.repairs, str),
    )
    nodes = set(instance.nodes)
    newly = [n for n in dict.fromkeys(named) if known_node(n, nodes) not in earlier.failed]
    gone = [known_node(node, nodes) for node in label_list(() if left is None else left, "left")]
    if both := set(gone).intersection(named):
        raise InstanceError(
            f"node {quoted(min(both))} is said both to have failed and to have left"
        )
    lost = as_mapping(lost)
    missed: dict[str | None, set[int]] = {None: set()}
    for key, positions in (lost if isinstance(lost, Mapping) else {None: lost}).items():
        node = None if key is None else known_node(label(key, "lost"), nodes)
        missed.setdefault(node, set()).update(_positions(plan, positions))
    nowhere = missed.pop(None)
    for node in newly if plan.model != CENTRALIZED else ():
        own = {position for position, (sender, _) in enumerate(plan.messages) if sender == node}
        nowhere |= own if own.isdisjoint(nowhere) else set()
    rest = {
        str(node): tuple(sorted(own - nowhere)) for node, own in missed.items() if own - nowhere
    }
    newly += (node for node in dict.fromkeys(gone) if node not in earlier.failed)
    return Repair(plan.length, tuple(newly), tuple(sorted(nowhere)), rest)


def _positions(plan: Solution, given: Any) -> Iterable[int]:
    listed = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    for position in given if listed else [given] * (given is not None):
        whole = isinstance(position, Integral) and not isinstance(position, bool)
        if not (whole and 0 <= position < plan.length):
            span = f"they run from 0 to {plan.length - 1:,}" if plan.length else "it has none"
            raise InstanceError(
                f"the plan has no message at position {described(position)}; {span}"
            )
        yield int(position)
