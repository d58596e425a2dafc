"""How long the blocks are that a receiver decodes from bare payloads."""

from collections.abc import Mapping, Sequence, Sized
from typing import Any

from eic_sat.base import amounts
from eic_sat.errors import InstanceError
from eic_sat.problem.coded import unequal_sizes
from eic_sat.problem.messages import Decoding
from eic_sat.transfer.plan import Piece, Plan


class Lengths:
    """What is stated: by the plan, by the caller's `sizes`, and by the blocks that are held."""

    def __init__(self, plan: Plan, held: Mapping[str, Sized], sizes: Any) -> None:
        self._plan, self._held, self._guessing = plan, held, sizes is None
        self._known = {block: len(data) for block, data in held.items()} | dict(plan.sizes)
        self._all: int | None = None
        if hasattr(sizes, "items"):
            for block, size in amounts.by_name(sizes, (), amounts.size).items():
                self._known.setdefault(block, amounts.usable(size, "size of block", block))
        elif sizes is not None:
            self._all = amounts.usable(amounts.size(sizes), "size of", "every block")
        if uneven := unequal_sizes(plan.tied, self._known):
            raise InstanceError(uneven)
        for tied in plan.tied:
            if known := [self._known[block] for block in tied if block in self._known]:
                self._known |= dict.fromkeys(tied, known[0])
        self.guessed: list[str] = []  # the blocks that are taken to be as long as all others

    def cut_short(self, payloads: Mapping[int, Sized]) -> list[int]:
        """The positions of the payloads that are shorter than one of their pieces."""
        plan, longest = self._plan, max([self._all or 0, *self._known.values()])

        def least(position: int) -> int:
            pieces = map(plan.piece, plan.solution.messages[position].blocks)
            return max((p.extent(self._of(p.file) or 0)[1] for p in pieces), default=0)

        return [p for p, data in payloads.items() if len(data) < longest and len(data) < least(p)]

    def of_blocks(
        self, routes: Mapping[str, Sequence[Decoding]], payloads: Mapping[int, Sized]
    ) -> dict[str, int]:
        """The bytes of each block in `routes`, but for those that nothing here determines."""
        lengths = {block: size for block in routes if (size := self._of(block)) is not None}
        if unknown := routes.keys() - lengths.keys():
            common = _common_length(self._plan, self._held, payloads) if self._guessing else None
            for block in unknown:
                if (tied := self._plan.ties.get(block)) and (shown := self._shown(tied, payloads)):
                    lengths |= {block: shown.pop()} if len(shown) == 1 else {}
                elif all(len(entry.messages) == 1 and not entry.side for entry in routes[block]):
                    lengths[block] = sum(len(payloads[e.messages[0]]) for e in routes[block])
                elif common is not None:
                    lengths[block] = common
                    self.guessed.append(block)
        return lengths

    def _shown(self, tied: Sequence[str], payloads: Mapping[int, Sized]) -> set[int]:
        """The lengths of the payloads that add up only whole blocks of this tied set."""
        messages, own = self._plan.solution.messages, set(tied)
        alone = (p for p in payloads if messages[p].blocks and own.issuperset(messages[p].blocks))
        return {len(payloads[position]) for position in alone}

    def _of(self, block: str) -> int | None:
        return self._known.get(block, self._all)


def _common_length(
    plan: Plan, held: Mapping[str, Sized], payloads: Mapping[int, Sized]
) -> int | None:
    """The one length that all blocks can have, going by those held and by the payloads."""
    split, messages = plan.solution.split, plan.solution.messages
    # Of equal blocks, the earliest part in a message is its longest.
    seen = {
        (0 if split == 1 else min(plan.piece(b).part for b in messages[position].blocks), len(data))
        for position, data in payloads.items()
        if messages[position].blocks
    }
    named = {plan.piece(name).file for name in set().union(*(blocks for _, blocks in messages))}
    candidates = {len(data) for block, data in held.items() if block in named}
    if len(candidates) > 1:
        return None
    if not candidates:
        longest = max((length for _, length in seen), default=0)
        candidates = set(range(max(0, split * (longest - 1) + 1), split * longest + 1))
    fitting = [
        size
        for size in candidates
        if all(Piece("", "", part, split).extent(size)[1] == length for part, length in seen)
    ]
    return fitting[0] if len(fitting) == 1 else None
