"""Settle whether a short code exists without a formula. core/backtracking.hpp has the search."""

from collections.abc import Sequence

from eic_sat import core
from eic_sat.algebra.gf2 import Span, bits, transpose, vanishing
from eic_sat.errors import require
from eic_sat.problem.chains import is_chain
from eic_sat.problem.code import Code, Row, rows_of
from eic_sat.problem.masks import Problem
from eic_sat.proofs.formulas.columns import scan_order
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.heuristics.greedy import sparsest
from eic_sat.search.steps import Steps

MOST_ROWS, MOST_REQUESTS = 15, 64
_SLICE_WORK = core.WORK // 5
_LEFT_OUT = -1
_Found = tuple[list[int], list[int]]  # the columns, and the decoders


def fits(problem: Problem, length: int) -> bool:
    small = problem.request_count <= MOST_REQUESTS and length <= MOST_ROWS
    return core.AVAILABLE and small and problem.field == 2


def backtrack(pins: Pins, length: int, central: bool) -> Steps[Code | None]:
    """A code of at most `length` messages, for C or else for D. None proves that there is none."""
    problem, chain = pins.posed(central)
    require(fits(problem, length), "backtracking is for short binary codes and few requests")
    require(len(chain) <= length <= problem.size, "the pins fit, and a code has full rank")
    require(is_chain(problem, chain), "the pinned requests form a chain")
    require(central or problem.is_sendable, "every needed block has a sender")
    stores = [] if central else [problem.has[sender] for sender in problem.useful_senders]
    cases = _Cases(problem, length, stores)
    pinned = [block for _, block in chain]
    if (found := (yield from cases.search(pinned, {}, scan_order(problem, chain)))) is None:
        return None
    rows = transpose(found[pins.transposed], length)
    return sparsest(rows_of(rows), 2) if central else sent(problem, rows)


class _Cases:
    """Each next block of a scan is independent of those before it, and so a pin, or it is not."""

    def __init__(self, problem: Problem, length: int, stores: list[int]) -> None:
        self.size, self.length, self.stores = problem.size, length, stores
        self.requests = [(problem.has[node], block) for node, block in problem.requests]

    def search(
        self, pins: list[int], within: dict[int, int], scan: Sequence[int]
    ) -> Steps[_Found | None]:
        """`within` has, for each block that is dependent, the number of pins before it."""
        if len(pins) == self.length:
            rows = [within.get(block, self.length) for block in range(self.size)]
            return (yield from self._run(pins, rows, self.requests, self.stores))
        for taken, block in enumerate(scan[: len(scan) + len(pins) + 1 - self.length], 1):
            if found := (yield from self.search([*pins, block], within, scan[taken:])):
                return found
            within = within | {block: len(pins)}
            seen = within | dict.fromkeys(pins, 0)
            rows = [seen.get(other, _LEFT_OUT) for other in range(self.size)]
            requests = [request for request in self.requests if request[1] in seen]
            if not (yield from self._run(pins, rows, requests, [])):
                break  # the blocks so far cannot all depend on these pins
        return None

    def _run(
        self, pins: list[int], rows: list[int], requests: list[tuple[int, int]], stores: list[int]
    ) -> Steps[_Found | None]:
        kernel = core.native.Backtracking(pins, rows, requests, stores)
        yield 1e-4
        while work := kernel.run(_SLICE_WORK):
            yield 1.6e-9 * work
        return kernel.found()


def sent(problem: Problem, rows: Sequence[int]) -> Code:
    """A basis of these rows' span in which each vector has a sender, the sparsest first."""
    offers = [
        (sender, vector)
        for sender in problem.useful_senders
        for vector in vanishing(rows, problem.everything & ~problem.has[sender])
    ]
    offers.sort(key=lambda offer: offer[1].bit_count())
    span = Span()
    return [Row(sender, tuple(bits(vector))) for sender, vector in offers if span.add(vector)]
