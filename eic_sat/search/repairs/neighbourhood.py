"""The earlier messages that bear on some blocks, and what each node has of them, as bit masks."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from random import Random

from eic_sat import core
from eic_sat.algebra.gf2 import Span, bits, mask_of
from eic_sat.problem.code import Code, Row
from eic_sat.problem.coded import Definition
from eic_sat.search.heuristics.recoding import has_room
from eic_sat.search.machinery.budget import Budget
from eic_sat.search.repairs.situation import Situation, Stores


class Neighbourhood:
    """It has every message that is linked to the `blocks`. With a `sender`, only theirs count."""

    def __init__(
        self, situation: Situation, blocks: Iterable[int], sender: int | None = None
    ) -> None:
        self._situation, messages = situation, situation.code
        self._names = list(dict.fromkeys(blocks))
        seen, positions = set(self._names), set[int]()
        for block in self._names:
            for position in set(situation.carrying.get(block, ())) - positions:
                if sender in (None, messages[position].sender):
                    positions.add(position)
                    self._names += (fresh := sorted(set(messages[position].blocks) - seen))
                    seen.update(fresh)
        self._number = {block: number for number, block in enumerate(self._names)}
        self._positions = sorted(positions)
        self._nodes = [u for u, ways in situation.waiting.items() if not seen.isdisjoint(ways)]

    @property
    def size(self) -> int:
        return len(self._names) + len(self._positions)

    def fits(self, items: int) -> bool:
        masks = items + len(self._positions) + len(self._situation.cut.nodes)
        return has_room(len(self._nodes), items, masks, len(self._names))

    def missing_rank(self, node: int) -> int:
        """How many independent messages the node still needs, for the blocks that it waits for."""
        lacked, heard = self._lacked[node], self._heard[node]
        span = core.native.Basis(len(self._names)) if core.AVAILABLE else Span()
        for row in bits(heard):
            span.add(self._earlier[row] & lacked)
        return sum(span.add(1 << self._number[block]) for block in self._situation.waiting[node])

    def coded(self) -> tuple[list[int], list[Definition[int]], dict[int, list[int]]]:
        """Its blocks, its messages as coded blocks after those, and which each node has heard."""
        count = len(self._names)
        definitions = [
            Definition(count + place, tuple((block, 1) for block in bits(row)))
            for place, row in enumerate(self._earlier)
        ]
        return self._names, definitions, {u: bits(own << count) for u, own in self._heard.items()}

    def shortened(
        self, code: Sequence[Row], stores: Stores, noise: int, rng: Random, budget: Budget
    ) -> Code | None:
        """Fewer sums of these messages that tell each waiting node as much, after what it heard."""
        senders = list(stores)
        kernel = core.native.Exchange(
            [self._mask(row.blocks) for row in code],
            [self._lacked[node] for node in self._nodes],
            [self._mask(stores[sender]) for sender in senders],
            noise,
            rng.getrandbits(64),
        )
        kernel.start_from(self._earlier, [self._heard[node] for node in self._nodes])
        while kernel.run(core.WORK):
            if kernel.least_length() >= len(code) or budget.is_over():
                return None
        if kernel.least_length() >= len(code):
            return None
        name = self._names.__getitem__
        return [Row(senders[s], tuple(map(name, bits(row)))) for s, row in kernel.messages()]

    def _mask(self, blocks: Iterable[int]) -> int:
        return mask_of([self._number[block] for block in blocks if block in self._number])

    @cached_property
    def _earlier(self) -> list[int]:
        return [self._mask(self._situation.code[p].blocks) for p in self._positions]

    @cached_property
    def _lacked(self) -> dict[int, int]:
        everything, has = (1 << len(self._names)) - 1, self._situation.held
        return {node: everything ^ self._mask(has[node]) for node in self._nodes}

    @cached_property
    def _heard(self) -> dict[int, int]:
        """In T, a failed sender's messages do not count: no new one can be mixed with them."""
        situation = self._situation
        dead = situation.losses.failed if situation.task else ()
        rows = [
            (r, p) for r, p in enumerate(self._positions) if situation.code[p].sender not in dead
        ]
        lacks = {node: situation.losses.missed.get(node, ()) for node in self._nodes}
        return {u: mask_of([row for row, p in rows if p not in lacks[u]]) for u in self._nodes}


RANK = "the rank that a node still misses"


def by_rank(situation: Situation, around: Neighbourhood) -> int:
    """A message adds at most one dimension to what a node knows.

    Only the nodes that could miss the most are looked at. A node that could decode with all the
    plan's messages misses no more dimensions than messages.
    """
    waiting, best = situation.waiting, min(1, len(situation.waiting))
    failed = situation.losses.failed if situation.task else ()
    dead = sum(row.sender in failed for row in situation.code)
    most = {u: min(len(waiting[u]), len(situation.losses.at(u)) + dead) for u in waiting}
    for node in sorted(most, key=most.__getitem__, reverse=True) if around.fits(0) else ():
        if most[node] <= best:
            break
        best = max(best, around.missing_rank(node))
    return best
