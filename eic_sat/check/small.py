"""Check many codes for one small instance, on bit masks. It only says yes or no."""

from collections.abc import Iterable

from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import CENTRALIZED, TASK


class SmallInstance:
    def __init__(self, instance: Instance) -> None:
        self._bit = {block: 1 << index for index, block in enumerate(instance.blocks)}.__getitem__
        has = {node: sum(map(self._bit, blocks)) for node, blocks in instance.has.items()}
        self._stores = {sender: has[sender] for sender in instance.senders}
        self._requests = [
            (~has[node], self._bit(block))
            for node, needs in instance.needs.items()
            for block in needs
        ]

    def accepts(self, model: str, messages: Iterable[tuple[str | None, Iterable[str]]]) -> bool:
        """Whether each request is some sum of messages, but for blocks that its node holds."""
        sums: dict[str | None, list[int]] = {}  # by sender, where a request may hear only one
        for sender, blocks in messages:
            vector = 0
            for block in blocks:
                vector ^= self._bit(block)
            if sender is None and model != CENTRALIZED:
                return False
            if sender is not None and vector & ~self._stores.get(sender, 0):
                return False
            own = sums.setdefault(sender if model == TASK else None, [0])
            own += [other ^ vector for other in own]
        heard = [vector for own in sums.values() for vector in own]
        for lacked, needed in self._requests:
            for vector in heard:
                if vector & lacked == needed:
                    break
            else:
                return False
        return True
