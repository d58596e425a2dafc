"""The optimum of a tiny instance without the machinery of a run, for censuses.

core/tiny.hpp has the search. The code is verified like any other, and only its length is kept.
"""

from functools import cache

from eic_sat.algebra.gf2 import bits
from eic_sat.check.small import SmallInstance
from eic_sat.errors import InternalError
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.search import core

MOST_REQUESTS = 10
_MOST_BLOCKS = _MOST_NODES = 20
_positions = cache(bits)


class Tiny:
    """An instance that `fits`, numbered once for all three models."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._verifier = instance, SmallInstance(instance)
        needed = dict.fromkeys([b for needs in instance.needs.values() for b in needs])
        self._blocks = list(needed)
        bit = dict.fromkeys(instance.blocks, 0) | {b: 1 << i for i, b in enumerate(needed)}
        has = {node: sum(map(bit.__getitem__, held)) for node, held in instance.has.items()}
        self._stores = [has[sender] for sender in instance.senders]
        self._requests = [
            (has[node], bit[block].bit_length() - 1)
            for node, needs in instance.needs.items()
            for block in needs
        ]

    @staticmethod
    def fits(instance: Instance) -> bool:
        small = len(instance.blocks) <= _MOST_BLOCKS and len(instance.nodes) <= _MOST_NODES
        return core.AVAILABLE and small and sum(map(len, instance.needs.values())) <= MOST_REQUESTS

    def optimum(self, model: str) -> int | None:
        """None when it takes more than a moment."""
        if model != CENTRALIZED:
            self._instance.require_sendable()
        stores = [] if model == CENTRALIZED else self._stores
        code = core.native.shortest_code(self._requests, stores, model == TASK, core.WORK)
        if code is None:
            return None
        senders, name = (*self._instance.senders, None), self._blocks.__getitem__
        messages = [(senders[store], map(name, _positions(row))) for store, row in code]
        if not self._verifier.accepts(model, messages):
            raise InternalError("internal error: the verifier rejects a code")
        return len(code)
