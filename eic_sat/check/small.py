"""Check many codes for one small instance, on bit masks. It only says yes or no."""

from collections.abc import Iterable

from eic_sat.problem.code import SERVER
from eic_sat.problem.numbered import Numbered
from eic_sat.problem.solution import CENTRALIZED, TASK


class SmallInstance:
    def __init__(self, instance: Numbered) -> None:
        has = [sum([1 << block for block in row]) for row in instance.held]
        self._stores = {sender: has[sender] for sender in instance.senders}
        self._requests = [
            (~has[node], 1 << block) for node, row in enumerate(instance.needed) for block in row
        ]

    def accepts(self, model: str, messages: Iterable[tuple[int, int]]) -> bool:
        """Whether each request is some sum of messages, but for blocks that its node holds.

        A message is its sender and the mask of its blocks.
        """
        sums: dict[int, list[int]] = {}  # by sender, where a request may hear only one
        for sender, vector in messages:
            if sender == SERVER and model != CENTRALIZED:
                return False
            if sender != SERVER and vector & ~self._stores.get(sender, 0):
                return False
            own = sums.setdefault(sender if model == TASK else SERVER, [0])
            own += [other ^ vector for other in own]
        heard = [vector for own in sums.values() for vector in own]
        for lacked, needed in self._requests:
            for vector in heard:
                if vector & lacked == needed:
                    break
            else:
                return False
        return True
