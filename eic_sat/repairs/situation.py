"""Where a transfer stands: what each node has recovered, can send, and still waits for."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain

from eic_sat.check.losses import Losses, LossyDecoder
from eic_sat.problem.instance import Instance, Request
from eic_sat.problem.messages import Message, Repair
from eic_sat.problem.solution import CENTRALIZED, TASK, Solution

Stores = Mapping[str | None, set[str]]  # what each sender can send; the server is None


class Situation:
    """Blocks are those that the messages name, and so may be parts. A file is a whole block.

    `waiting` has each request that is not served yet but can be, by node. With it go the blocks
    whose arrival would serve it: its own, or if nobody can send that, those that hide it.
    `stores` is what the live senders hold, and `rich_stores` adds the files that they recover.
    """

    def __init__(self, whole: Instance, cut: Instance, plan: Solution, report: Repair) -> None:
        self.whole, self.cut, self.plan = whole, cut, plan
        self.repairs = (*plan.repairs, report)
        self.losses, self.task = Losses(self.repairs), plan.model == TASK
        self.file_of = {part: file for file in whole.blocks for part in plan.parts_of(file)}
        needs = {node: own for node, own in cut.needs.items() if node not in self.losses.failed}
        unserved = self.unserved(needs)
        self.recovered = {node: set(own).difference(unserved[node]) for node, own in needs.items()}
        senders = [node for node in cut.senders if node in needs]
        self.stores: Stores = {node: set(cut.has[node]) for node in senders}
        if plan.model == CENTRALIZED:
            self.stores = {None: set(cut.blocks)}
        self.rich_stores = self.stores if None in self.stores else self._enriched(senders, unserved)
        self.gone: list[Request] = []
        self.waiting: dict[str, dict[str, Sequence[str]]] = {}
        self._sort_out(unserved)

    def decoder(
        self,
        needs: Mapping[str, Sequence[str]],
        new: Iterable[Message] = (),
        has: Mapping[str, Sequence[str]] | None = None,
    ) -> LossyDecoder:
        messages = (*self.plan.messages, *new)
        return LossyDecoder(has or self.cut.has, needs, messages, self.task, self.repairs)

    def unserved(
        self, needs: Mapping[str, Sequence[str]], new: Iterable[Message] = ()
    ) -> dict[str, list[str]]:
        decoder = self.decoder(needs, new)
        return {node: decoder.unserved(node) for node in needs}

    @cached_property
    def wanted(self) -> dict[str, list[str]]:
        """By node, the blocks whose arrival would serve all that it waits for."""
        return {
            node: list(dict.fromkeys(chain(*own.values()))) for node, own in self.waiting.items()
        }

    @cached_property
    def available(self) -> set[str]:
        return set().union(*self.rich_stores.values())

    @cached_property
    def carrying(self) -> dict[str, list[int]]:
        """By block, the positions of the messages that hold it and reached someone."""
        carrying: dict[str, list[int]] = {}
        for position, (_, blocks) in enumerate(self.plan.messages):
            for block in () if position in self.losses.lost else blocks:
                carrying.setdefault(block, []).append(position)
        return carrying

    def _enriched(self, senders: list[str], unserved: Mapping[str, list[str]]) -> Stores:
        """A sender recovers a file that it does not need only when nobody else could send it."""
        stores: dict[str | None, set[str]] = {
            node: self.stores[node] | self._files_in(self.recovered[node]) for node in senders
        }
        orphans = set(chain(*unserved.values())).difference(*stores.values())
        parts = [
            part
            for file in set(map(self.file_of.get, orphans))
            for part in self.plan.parts_of(str(file))
        ]
        sought = {node: [part for part in parts if part not in stores[node]] for node in senders}
        for node, hidden in self.unserved(sought).items() if parts else ():
            stores[node] |= self._files_in(set(sought[node]).difference(hidden))
        return stores

    def _files_in(self, blocks: set[str]) -> set[str]:
        """Those of the blocks whose whole file is among them."""
        if self.plan.split == 1 and not self.plan.parts:
            return blocks
        return {b for b in blocks if blocks.issuperset(self.plan.parts_of(self.file_of[b]))}

    def _sort_out(self, unserved: Mapping[str, list[str]]) -> None:
        available = self.available
        orphans = {node: [b for b in own if b not in available] for node, own in unserved.items()}
        has = {node: [*available.union(self.cut.has[node])] for node in orphans if orphans[node]}
        hopeful = self.decoder(orphans, has=has)
        for node, blocks in unserved.items():
            ways: dict[str, Sequence[str]] = {
                block: [block] for block in blocks if block in available
            }
            # In T, a dead sender's messages cannot be mixed with new ones.
            if orphans[node] and not self.task:
                known = self.recovered[node].union(self.cut.has[node])
                ways |= {e.block: [b for b in e.side if b not in known] for e in hopeful.of(node)}
            gone = dict.fromkeys(self.file_of[block] for block in blocks if block not in ways)
            self.gone += [(node, file) for file in gone]
            if ways := {b: way for b, way in ways.items() if self.file_of[b] not in gone}:
                self.waiting[node] = ways
