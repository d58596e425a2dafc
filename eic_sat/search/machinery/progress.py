"""How far the refutation at hand has come."""

import time
from collections.abc import Sequence

from eic_sat.problem.solution import Progress
from eic_sat.search.machinery.cube_facts import REFUTED
from eic_sat.search.machinery.state import SearchState


class ProgressMeter:
    """It extrapolates from the share that was settled since it first saw the question."""

    def __init__(self) -> None:
        self._first: dict[object, tuple[float, float]] = {}

    def read(self, states: Sequence[SearchState], bound: int) -> Progress | None:
        """Of several open parts, it goes by the largest. `bound` is that of the whole."""
        state = max((s for s in states if not s.closed), key=lambda s: s.problem.size, default=None)
        own = (
            [q for q in state.proofs.questions(state.lower) if q.central == state.central]
            if state
            else []
        )
        if state is None or not own:
            return None
        from eic_sat.search.encodings.cubes import settled_share

        share, question = max((settled_share(q, state.proofs.cubes(REFUTED, q)), q) for q in own)
        now = time.monotonic()
        start, before = self._first.setdefault(question, (now, share))
        left = (now - start) * (1 - share) / (share - before) if share > before else None
        return Progress(bound, share, left)
