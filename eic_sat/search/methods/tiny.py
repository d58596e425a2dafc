"""The optimum of a tiny instance without the machinery of a run, for censuses.

core/tiny.hpp has the search. The code is verified like any other, and only its length is kept.
"""

from eic_sat import core
from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.check.small import SmallInstance
from eic_sat.errors import InternalError
from eic_sat.problem.code import SERVER
from eic_sat.problem.instance import Instance
from eic_sat.problem.solution import CENTRALIZED, TASK

MOST_REQUESTS = 10
_MOST_BLOCKS = _MOST_NODES = 20


class Tiny:
    """An instance that `fits`, set up once for all three models."""

    def __init__(self, instance: Instance) -> None:
        numbered = instance.numbered
        self._instance, self._verifier = instance, SmallInstance(numbered)
        self._blocks = needed = numbered.needed_blocks()  # the kernel takes no others
        bit = [1 << needed.index(b) if b in needed else 0 for b in range(len(numbered.blocks))]
        has = [sum(map(bit.__getitem__, row)) for row in numbered.held]
        self._senders = [*numbered.senders, SERVER]
        self._stores = [has[sender] for sender in numbered.senders]
        self._requests = [
            (has[node], needed.index(b)) for node, row in enumerate(numbered.needed) for b in row
        ]

    @staticmethod
    def fits(instance: Instance) -> bool:
        small = len(instance.blocks) <= _MOST_BLOCKS and len(instance.nodes) <= _MOST_NODES
        small &= not instance.coded
        return core.AVAILABLE and small and instance.numbered.request_count <= MOST_REQUESTS

    def optimum(self, model: str) -> int | None:
        """None when it takes more than a moment."""
        if model != CENTRALIZED:
            self._instance.require_sendable()
        stores = [] if model == CENTRALIZED else self._stores
        code = core.native.shortest_code(self._requests, stores, model == TASK, core.WORK)
        if code is None:
            return None
        if len(self._blocks) < len(self._instance.blocks):
            code = [(s, mask_of(self._blocks[block] for block in bits(row))) for s, row in code]
        if not self._verifier.accepts(model, [(self._senders[s], row) for s, row in code]):
            raise InternalError("internal error: the verifier rejects a code")
        return len(code)
