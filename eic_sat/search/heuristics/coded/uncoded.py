"""The first code for coded blocks, and the plain problem whose codes serve them too."""

from dataclasses import replace

from eic_sat.algebra.gf2 import mask_of
from eic_sat.problem.code import SERVER, Code, Pair, Row, row_from
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.problem.spans import Shares, Spans
from eic_sat.search.heuristics.greedy import uncoded


def _pieces(spans: Spans, goal: str) -> dict[Pair, Code]:
    """By request, messages that serve it: its own block if that can be sent, or else shares."""
    shares = Shares(spans, [] if goal == CENTRALIZED else spans.senders, goal == TASK)
    holder = {block: sender for sender in spans.senders[::-1] for block in spans.held[sender]}
    return {
        (node, block): [spans.row(SERVER, spans.vector[block])]
        if goal == CENTRALIZED
        else [Row(holder[block], (block,))]
        if block in holder
        else shares.rows(shares.ways(node, block, most=1)[0].start)
        for node, block in spans.requests()
    }


def first_code(problem: Problem, goal: str) -> Code:
    """Each needed block as it is. For one that no sender holds, held blocks that add up to it."""
    plain = problem.with_blocks(problem.untied)
    code = plain.lift(uncoded(plain, goal == CENTRALIZED))
    for spans in problem.tied_spans:
        rows = [row for own in _pieces(spans, goal).values() for row in own]
        if goal != CENTRALIZED:
            rows = [Row(row.sender, (block,)) for row in rows for block in row.blocks]
        sent = {sender: spans.span() for sender in (SERVER, *spans.senders)}
        code += (r for r in rows if sent[r.sender if goal == TASK else SERVER].add(spans.sent(r)))
    return code


class Forgotten:
    """A plain `problem` in which each needed vector, or each share of one, is a block of its own.

    A node holds such a block if it can work the vector out.
    """

    def __init__(self, whole: Problem, goal: str) -> None:
        self._whole = whole
        self._vectors: list[tuple[int, int]] = []  # of the new blocks, each with its tied set
        plain = whole.with_blocks(whole.untied)
        holders, needers = list(plain.holders), list(plain.needers)
        for tie, spans in enumerate(whole.tied_spans):
            wanted: dict[int, int] = {}
            for (node, block), rows in _pieces(spans, goal).items():
                own = spans.vector[block]
                sendable = len(rows) > 1 and any(own in spans.known(s) for s in spans.senders)
                for vector in [own] if sendable else map(spans.sent, rows):
                    wanted[vector] = wanted.get(vector, 0) | 1 << node
            self._vectors += [(tie, vector) for vector in wanted]
            holders += [mask_of(u for u in spans.held if v in spans.known(u)) for v in wanted]
            needers += wanted.values()
        self.problem = replace(
            plain, holders=tuple(holders), needers=tuple(needers), origin=range(len(holders))
        )

    def lifted(self, code: Code) -> Code:
        untied, all_spans, found = self._whole.untied, self._whole.tied_spans, []
        for row in code:
            terms, sums = list[tuple[int, int]](), dict[int, int]()
            for block, factor in row.terms:
                if block < len(untied):
                    terms.append((untied[block], factor))
                else:
                    tie, vector = self._vectors[block - len(untied)]
                    sums[tie] = all_spans[tie].vectors.added(sums.get(tie, 0), factor, vector)
            for tie, vector in sums.items():
                terms += all_spans[tie].row(row.sender, vector).terms
            found.append(row_from(row.sender, terms))
        return [row for row in found if row.blocks]
