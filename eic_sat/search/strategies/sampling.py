"""Look for a code as short as the bound on a sample of the blocks, and extend it to all.

Where a very short code exists, a few blocks for each message determine it. The formula of such a
sample is small at any size of the instance.
"""

from dataclasses import replace
from itertools import count
from random import Random

from eic_sat.algebra.gf2 import bits, mask_of, vanishing
from eic_sat.errors import require
from eic_sat.problem.chains import Chain, chain_of
from eic_sat.problem.code import Code, rows_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import transposed
from eic_sat.proofs.formulas.centralized import Centralized, centralized_size, require_plausible
from eic_sat.search import tuning
from eic_sat.search.engines.sat import SatSolver, building_effort
from eic_sat.search.heuristics.baselines import two_approximation
from eic_sat.search.heuristics.chain_search import affordable_width, find_orders
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import Steps, limited


def find_short(state: SearchState, worker: Worker) -> Steps[None]:
    """In D, the paper's Algorithm 1 turns the centralized code into one of twice the length."""
    problem, rng, least = replace(state.problem, field=2), worker.random(), 0
    if problem.request_count > problem.size:
        return
    if not state.central and any(needers & ~problem.senders for needers in problem.needers):
        return
    for attempt in count(1):
        least = max(least, state.longest_chain)
        if least * (1 if state.central else 2) >= state.upper or least > tuning.Sampling.longest:
            return
        length = least + (attempt % tuning.Sampling.longer_every == 0)
        found, orders = find_orders(problem, affordable_width(problem, 0.01, 16), rng=rng)
        turns = rng.choice(orders) if found == state.longest_chain else state.turns
        chain = chain_of(problem, turns)
        effort = tuning.Sampling.effort * (attempt & -attempt)
        code = yield from _from_sample(problem, chain, length, effort, rng)
        if code == []:
            least = length + 1
        elif code is not None:
            state.post(code if state.central else two_approximation(problem, code))
            return


def _from_sample(
    problem: Problem, chain: Chain, length: int, effort: float, rng: Random
) -> Steps[Code | None]:
    """A centralized code. It is empty when there is none, and None when the effort ran out."""
    pinned = [block for _, block in chain]
    blocks, nodes = mask_of(pinned), mask_of({node for node, _ in chain})

    def unknowns(request: tuple[int, int]) -> float:
        arcs = (problem.has[request[0]] & blocks).bit_count()
        arcs += (problem.holders[request[1]] & nodes).bit_count()
        return arcs + tuning.Sampling.noise * rng.random()

    others = [
        block for _, block in sorted(problem.requests, key=unknowns) if not blocks >> block & 1
    ]
    sample = pinned + others[: (tuning.Sampling.blocks_a_message - 1) * length]
    pins = [(node, index) for index, (node, _) in enumerate(chain)]
    while True:
        require_plausible(part := problem.with_blocks(sample), length)
        yield building_effort(centralized_size(part, length, pins)) + 2e-6 * problem.size
        encoding = Centralized(part, length, pins)
        solver = SatSolver(encoding.formula)
        if not (answer := (yield from limited(solver.steps(), effort))):
            return None if answer is None else []
        model = solver.model()
        rows, decoders = (
            [mask_of(b for b, entry in zip(sample, row, strict=True) if entry) for row in matrix]
            for matrix in (encoding.rows(model), encoding.rows(model, encoding.decoders))
        )
        failed = yield from extended(
            problem, mask_of(sample), rows, decoders, tuning.Sampling.more_blocks
        )
        if not failed:
            return rows_of(rows)
        sample += failed


def extended(
    problem: Problem, served: int, rows: list[int], decoders: list[int], most_failures: int
) -> Steps[list[int]]:
    """Give each further block a column and a decoder, in place. Returns the blocks that fail.

    Entry b of `rows[i]` is entry i of block b's column, and likewise for the `decoders`. A decoder
    must vanish on the columns that its node lacks, and a column on the decoders that lack it. In a
    short code those linear equations leave little choice, so a wrong start soon fails.
    """
    reverse = transposed(problem)
    require(reverse is not None and problem.field == 2, "a binary code, with one request a block")
    held, holding = (reverse or problem).holders, (reverse or problem).has

    def orthogonal(matrix: list[int], blocks: int) -> list[int]:
        tagged = [row & blocks | 1 << problem.size + index for index, row in enumerate(matrix)]
        return [vector >> problem.size for vector in vanishing(tagged, blocks)]

    failed: list[int] = []
    for block in bits(problem.everything ^ served):
        columns = orthogonal(decoders, served & ~holding[block])
        pairs = ((x, c) for x in orthogonal(rows, served & ~held[block]) for c in columns)
        if pair := next((pair for pair in pairs if (pair[0] & pair[1]).bit_count() % 2), None):
            served |= 1 << block
            for matrix, vector in zip((decoders, rows), pair, strict=True):
                for index in bits(vector):
                    matrix[index] |= 1 << block
        else:
            failed.append(block)
        yield 1e-10 * len(rows) ** 2 * (2000 + problem.size)
        if len(failed) == most_failures:
            break
    return failed
