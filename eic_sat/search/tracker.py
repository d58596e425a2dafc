"""Turn the state of a search into verified solutions."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from eic_sat.bounds.quick import CHAIN, Bound
from eic_sat.collector import collector_paused
from eic_sat.decoding import find_decoding
from eic_sat.errors import InternalError
from eic_sat.heuristics.greedy import uncoded
from eic_sat.instance import Instance
from eic_sat.problem import SERVER, Code, Problem, Row, pieces
from eic_sat.reductions import components, islands
from eic_sat.search.board import Board
from eic_sat.solution import CENTRALIZED, DECENTRALIZED, TASK, Cover, Message, Solution
from eic_sat.verifier import code_problems

_SLOW = 1.2  # seconds; a check that takes longer is done early, and not again once time is up


class Parts:
    """A problem as a sum of boards, one for each strong component, or for D each island."""

    def __init__(self, problem: Problem, goal: str, start: Code | None = None) -> None:
        self.acyclic: Code = []
        found = (
            [(blocks, True) for blocks in islands(problem)]
            if goal == DECENTRALIZED
            else components(problem)
        )
        shares: list[Code] = [[] for _ in found]
        whole = len(found) < 2
        home = {b: i for i, (blocks, _) in enumerate(found if start else ()) for b in blocks}
        for blocks, rows in pieces(start) if start and not whole else ():
            whole = whole or len({home[block] for block in blocks}) > 1
            shares[home[blocks[0]]] += rows
        self.whole = whole
        self._sequence: list[tuple[list[int], Board | None]] = []
        if whole:
            self.boards = [Board(problem, goal)]
            if start:
                self.boards[0].take(start)
            return
        self.boards = []
        plain = uncoded(problem, goal == CENTRALIZED)
        for (blocks, cyclic), share in zip(found, shares, strict=True):
            if not cyclic:
                self.acyclic += [plain[block] for block in blocks]
                self._sequence.append((blocks, None))
                continue
            self.boards.append(board := Board(problem.with_blocks(blocks), goal))
            self._sequence.append((blocks, board))
            if share:
                board.take(board.problem.lower(share))

    def code(self) -> Code:
        if self.whole:
            return self.boards[0].code
        return self.acyclic + [row for b in self.boards for row in b.problem.lift(b.code)]

    def length(self) -> int:
        return len(self.acyclic) + sum(board.upper for board in self.boards)

    def summands(self) -> list[tuple[list[int], int]]:
        """The blocks and the bound of each part, in an order with no arc to a later one."""
        return [(blocks, b.lower if b else len(blocks)) for blocks, b in self._sequence]

    def bound(self) -> Bound:
        proofs = dict.fromkeys(board.bound.proof for board in self.boards) or [CHAIN]
        value = len(self.acyclic) + sum(board.lower for board in self.boards)
        return Bound(value, " and ".join(proofs))


class Tracker:
    """A method points `code`, `length` and `bound` at its state, which may go on improving."""

    def __init__(
        self,
        instance: Instance,
        template: Solution,
        listener: Callable[[Solution], None] | None = None,
    ) -> None:
        self.listener = listener
        self.begin(instance, template)

    def begin(self, instance: Instance, template: Solution) -> None:
        """Start from the uncoded plan of this instance."""
        self.instance, self.template = instance, template
        self.parts: Parts | None = None  # where the bound comes from, if it is a sum
        start = time.monotonic()
        self.problem = Problem.of(instance)
        # Until it has been measured, the time to check and write a solution is guessed from this.
        self.cost = 6 * (time.monotonic() - start) * min(1, self.problem.size / 20_000)
        self.central = template.model == CENTRALIZED
        self.code: Callable[[], Code] = lambda: uncoded(self.problem, self.central)
        self.length: Callable[[], int] = lambda: self.problem.size
        self.bound: Callable[[], Bound] = lambda: Bound(min(1, self.problem.size), CHAIN)
        self.cover: Callable[[], Cover | None] = lambda: None
        self._latest: Solution | None = None
        self._seen = self._announced = (-1, -1)
        self._due = time.monotonic() + self.cost / 2

    def follow(self, parts: Parts) -> None:
        self.code, self.length = parts.code, parts.length

    def hold(self, code: Code) -> None:
        self.code, self.length, self._latest = lambda: code, lambda: len(code), None

    def pulse(self) -> float:
        """Verify and announce any advance, and return the seconds that doing so takes.

        A large code is slow to check, so it waits until it has stood for a while.
        """
        now, state = time.monotonic(), (self.length(), self.bound().value)
        if state != self._seen:
            self._seen, self._due = state, max(self._due, now + min(1.0, self.cost / 3))
        wanted = self.listener is not None or self.cost > _SLOW
        if wanted and state != self._announced and now >= self._due:
            self._announced, before = state, self._latest
            solution = self.solution()
            if self.listener is not None:
                self.listener(solution)
            taken = time.monotonic() - now
            if before is None or before.length != solution.length:
                self.cost = taken
            self._due = now + 3 * taken
        return self.cost

    def solution(self, hurry: bool = False) -> Solution:
        """The best code, verified. In a `hurry`, a large one is the last that was verified."""
        latest = self._latest
        if latest is None or (latest.length != self.length() and not (hurry and self.cost > _SLOW)):
            latest = self._latest = replace(self._verified(self.code()), cover=self.cover())
        elif not hurry and latest.cover is not None:
            latest = replace(latest, cover=self.cover())
        value, proof = self.bound()
        if value > latest.length:
            raise InternalError(f"internal error: {proof} gave {value}, above a verified code")
        certified = self.template.certified_lower_bound
        return replace(latest, lower_bound=value, proof=proof, certified_lower_bound=certified)

    @collector_paused()
    def _verified(self, code: Code) -> Solution:
        instance, model = self.instance, self.template.model
        name = [instance.blocks[block] for block in self.problem.origin].__getitem__
        messages = tuple(
            Message(None if sender == SERVER else instance.nodes[sender], tuple(map(name, blocks)))
            for sender, blocks in sorted(code)
        )
        decoding = find_decoding(
            instance, messages, model == TASK or "cover" in self.template.method
        )
        if problems := code_problems(instance, model, messages, decoding):
            raise InternalError(f"internal error: the verifier rejects a code: {problems[0]}")
        return replace(self.template, messages=messages, decoding=decoding, instance=instance)

    def numbered(self, messages: Sequence[Message]) -> Code:
        """Messages in the solver's numbering."""
        node = {name: number for number, name in enumerate(self.instance.nodes)}
        block = {name: number for number, name in enumerate(self.instance.blocks)}
        return self.problem.lower(
            Row(SERVER if self.central else node[str(s)], tuple(sorted(block[b] for b in blocks)))
            for s, blocks in messages
        )
