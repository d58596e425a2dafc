"""Build a code one message at a time, each of use to as many nodes as possible, and trim it.

A message is of use to a node if it is new to the node, and lies in the span of what the node knows
and needs. With plain blocks, a team of such nodes is a clique.
"""

from collections.abc import Mapping, Sequence
from random import Random

from eic_sat.algebra.spaces import Combinations, Subspace
from eic_sat.problem.code import SERVER, Code
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.problem.spans import Spans
from eic_sat.search import tuning
from eic_sat.search.steps import Steps

Wants = Mapping[int, Sequence[int]]  # by node, some vectors


def effort_of(spans: Spans, reductions: float) -> float:
    """Of reducing so many vectors."""
    step = 1e-7 if spans.vectors.size == 2 else 1e-6
    return reductions * (2e-6 + step * min(spans.width / 2, 3 * spans.weight**2))


def tasks(spans: Spans, goal: str, code: Code) -> list[tuple[Wants, Code]]:
    """A code as the messages that decode together, each set with the needs that it serves."""
    if goal != TASK:
        return [({node: spans.needs(node) for node in spans.needed}, code)]
    found, left = list[tuple[Wants, Code]](), spans.requests()
    for sender in dict.fromkeys(row.sender for row in code):
        rows, wants = [row for row in code if row.sender == sender], dict[int, list[int]]()
        sent = list(map(spans.sent, rows))
        known = {node: spans.known(node).extended(sent) for node in {node for node, _ in left}}
        for node, block in left:
            if spans.vector[block] in known[node]:
                wants.setdefault(node, []).append(spans.vector[block])
        left = [(node, block) for node, block in left if spans.vector[block] not in known[node]]
        found.append((wants, rows))
    return found


def trimmed(spans: Spans, wants: Wants, code: Code) -> Steps[Code]:
    """The code without each message that all can do without, from the last to the first."""
    vectors, sent = spans.vectors, list(enumerate(map(spans.sent, code)))
    views = []  # for each node: how it decodes its needs, and the sums that tell it nothing
    for node, needs in wants.items():
        ways = Combinations(spans.known(node), sent)
        views.append(([ways.of(vector) or 0 for vector in needs], ways.zeros))
        yield effort_of(spans, len(sent) + len(needs))
    kept = []
    for place in reversed(range(len(code))):
        mask = vectors.stretch(place, 1)
        spares = [next((zero for zero in zeros if zero & mask), 0) for _, zeros in views]
        if any(
            not s and any(w & mask for w in ways)
            for s, (ways, _) in zip(spares, views, strict=True)
        ):
            kept.append(code[place])
            continue
        for spare, view in zip(spares, views, strict=True):
            unit = vectors.added(0, vectors.field.inverse[vectors.entry(spare, place)], spare)
            for own in view if spare else ():
                own[:] = [vectors.less(v, vectors.entry(v, place), unit) for v in own]
        yield 3e-7 * len(views) * len(code)
    return kept[::-1]


class Teams:
    """It completes the `kept` messages to a code for these needs, from these senders."""

    def __init__(
        self, spans: Spans, wants: Wants, senders: Sequence[int], kept: Code, rng: Random
    ) -> None:
        self._spans, self._senders, self._rng, self._wants = spans, list(senders), rng, wants
        self._code, sent = list(kept), list(map(spans.sent, kept))
        self._known = {node: spans.known(node).extended(sent) for node in wants}
        self._goal = {node: self._known[node].extended(wants[node]) for node in wants}

    def code(self) -> Steps[Code]:
        spans, rng, tuned = self._spans, self._rng, tuning.Coded
        while waiting := [node for node in self._wants if self._missing(node)]:
            waiting.sort(key=lambda node: tuned.noise * rng.random() - self._missing(node))
            best: tuple[list[int], list[int], int] = [], [], SERVER
            for sender in rng.sample(self._senders, min(len(self._senders), tuned.senders)):
                team, common = yield from self._team(sender, waiting)
                best = max(best, (team, common, sender), key=lambda found: len(found[0]))
            team, common, sender = best
            if not team:
                self._send_shares(waiting[0])
                yield effort_of(spans, sum(len(spans.store(s)) for s in self._senders))
            first = True
            while team and (vector := self._new_to(team, common, first)):
                self._send(sender, vector)
                first = False
                yield effort_of(spans, 2 * len(waiting) + len(team) * 4)
            yield effort_of(spans, 2 * len(waiting))
        return self._code

    def _missing(self, node: int) -> int:
        return len(self._goal[node]) - len(self._known[node])

    def _team(self, sender: int, waiting: Sequence[int]) -> Steps[tuple[list[int], list[int]]]:
        """Some nodes, and a basis of what the sender can send within all their goals."""
        spans, team = self._spans, list[int]()
        common = [spans.vector[block] for block in spans.store(sender)]
        for node in waiting:
            shared = self._goal[node].within(common, spans.width)
            yield effort_of(spans, 2 * len(common) + 2 + len(self._goal[node]) / 20)
            if not any(all(map(self._known[u].__contains__, shared)) for u in (node, *team)):
                team, common = [*team, node], shared
        return team, common

    def _new_to(self, team: Sequence[int], common: list[int], anyway: bool) -> int:
        """A sum of few of these vectors that is new to all, or `anyway` to as many as it gets."""
        vectors, total, served = self._spans.vectors, 0, list[Subspace]()
        self._rng.shuffle(common)
        for known in map(self._known.__getitem__, team):
            if total in known:
                fresh = (vector for vector in common if vector not in known)
                sums = (vectors.added(total, c, v) for v in fresh for c in range(1, vectors.size))
                total = next((v for v in sums if not any(v in other for other in served)), total)
            served += [known] * (total not in known)
        return total if anyway or len(served) == len(team) else 0

    def _send_shares(self, node: int) -> None:
        """No one sender has anything of use to this node, so several must send for one need."""
        spans, known = self._spans, self._known[node]
        senders = self._rng.sample(self._senders, len(self._senders))
        blocks = [(s, spans.vector[block]) for s in senders for block in spans.store(s)]
        ways = Combinations(known, list(enumerate(vector for _, vector in blocks)))
        way = ways.of(next(vector for vector in self._wants[node] if vector not in known)) or 0
        shares: dict[int, int] = {}
        for place, factor in spans.vectors.terms(way):
            sender, vector = blocks[place]
            shares[sender] = spans.vectors.added(shares.get(sender, 0), factor, vector)
        for sender, vector in shares.items():
            self._send(sender, vector)

    def _send(self, sender: int, vector: int) -> None:
        self._code.append(self._spans.row(sender, vector))
        for node in filter(self._missing, self._wants):
            self._known[node].add(vector)
            self._goal[node].add(vector)


def shortened(spans: Spans, goal: str, code: Code) -> Steps[Code]:
    """The code, trimmed."""
    found: Code = []
    for wants, rows in tasks(spans, goal, code):
        found += yield from trimmed(spans, wants, rows)
    return found


def rebuilt(spans: Spans, goal: str, code: Code, kept: float, rng: Random) -> Steps[Code]:
    """Keep about this share of the messages, complete them to a code, and trim that."""
    found: Code = []
    for wants, rows in tasks(spans, goal, code):
        senders = {CENTRALIZED: [SERVER], TASK: [row.sender for row in rows[:1]]}
        some = [row for row in rows if rng.random() < kept]
        whole = yield from Teams(spans, wants, senders.get(goal, spans.senders), some, rng).code()
        rng.shuffle(whole)
        found += yield from trimmed(spans, wants, whole)
    return found
