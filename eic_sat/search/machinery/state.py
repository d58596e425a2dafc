"""What is known of one problem, shared by the strategies that work on it."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property
from math import inf
from operator import is_not
from random import Random
from typing import TYPE_CHECKING, NamedTuple, Self

from eic_sat.algebra.gf2 import lowest
from eic_sat.base import limits
from eic_sat.errors import InternalError
from eic_sat.problem.chains import Order
from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.problem.structure import without_dominated
from eic_sat.proofs.kinds.chain import ListedChain
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import Bound, Witness, bound_of, strongest
from eic_sat.search import tuning
from eic_sat.search.heuristics.greedy import uncoded
from eic_sat.search.machinery.cube_facts import CubeFact, CubeFacts
from eic_sat.search.machinery.statistics import BOUND, CODE, Statistics

if TYPE_CHECKING:
    from eic_sat.search.encodings.pins import Pins

COVER = "cover"  # a goal beside the three models: the least cover by neighbourhood cliques
NO_SHORTER_COVER = "no clique cover is shorter than the code"  # a fact
HURRIED = "a code was made longer, so that it can be verified in time"  # another


class Fact(NamedTuple):
    """Something that other workers should know."""

    content: Hashable


class Unprovable(NamedTuple):
    """No proof is coming, and why."""

    reason: str


class CliqueCover(NamedTuple):
    """A code in which each request decodes from one message. Some searches start from one."""

    code: Code


class Gain(NamedTuple):
    """A strategy has improved the code or the bound by so many messages."""

    strategy: str
    what: str
    messages: int


Update = Code | CliqueCover | Bound | Fact | CubeFact | Unprovable


class Worker(NamedTuple):
    """One of `total` searches that run side by side.

    An `inline` one runs in the caller's process and cannot be killed, so its steps must be short.
    """

    seed: int = 0
    number: int = 0
    total: int = 1
    inline: bool = False
    threads: int = 1
    first_is_inline: bool = False  # so the rows that run once are dealt to the others
    depth: int = 0  # of the detours that it runs within
    seconds: float = inf  # that the whole run may take
    room: float = inf  # the bytes that it may take for formulas and tables
    lasting: bool = False  # a proof is kept in small pieces, for a checkpoint
    scheduler: str | None = None  # of a Dask cluster, which does the proving

    @property
    def most_clauses(self) -> int:
        """A formula that takes a good part of the time to build gains nothing, and is large."""
        if self.inline:
            return tuning.Runner.inline_clauses
        most = tuning.Runner.least_clauses + tuning.Runner.clauses_a_second * self.seconds
        return int(min(most, limits.MAX_CLAUSES, 1 + self.room / tuning.Memory.a_clause))

    def random(self) -> Random:
        return Random(f"{self.seed} {self.number} {self.inline}")

    def seeds(self, rng: Random) -> list[int]:
        """One for each thread of a kernel."""
        return [rng.getrandbits(64) for _ in range(self.threads)]


class SearchState:
    """The shortest code and the greatest bound so far. `listener` hears of every advance."""

    def __init__(self, problem: Problem, goal: str, code: Code | None = None) -> None:
        self.problem, self.goal = problem, goal
        self.central = goal == CENTRALIZED
        self._code: Code | None = None  # the uncoded plan, which is seldom worth listing
        self.upper = problem.size
        self.terms = problem.size  # of the code; of two equally short ones, the sparser is kept
        self.cover: Code | None = None  # the least clique cover
        if problem.coded:
            code = self._start_coded(code)
        else:
            first = [(lowest(nodes), 0) for nodes in problem.needers[:1]]
            self.bound = Bound(len(first), ListedChain(first), len(first))
        self.complete = self.bound  # the greatest bound that can be written with no more work
        self.turns: Order = ()  # those of the longest chain
        self.longest_chain = 0
        self.facts: set[Hashable] = set()
        self.proofs = CubeFacts()
        self.logs = False  # refutations are logged as they are found
        self.asking = False  # this process is in the middle of a cube
        self.outgrown = False  # an exhaustive search needs more room than the caller's process has
        self.pins: dict[bool, list[Pins]] = {}  # that this process has found: for C, and for D
        self.unprovable: str | None = None
        self.listener: Callable[[Update, str], None] | None = None
        self.running = ""  # the strategy that is credited with what is posted
        self.gains: list[Gain] = []
        self.statistics = Statistics()
        if code is not None:
            self.take(code)

    def _start_coded(self, code: Code | None) -> Code:
        """Coded blocks have no uncoded plan that goes without saying, and may need no message."""
        from eic_sat.proofs.kinds.span_chain import SpanChain
        from eic_sat.search.heuristics.coded.uncoded import first_code

        code = first_code(self.problem, self.goal) if code is None else code
        self.upper, self.bound = len(code) + 1, Bound(0, SpanChain(()), 0)
        return code

    @property
    def code(self) -> Code:
        return uncoded(self.problem, self.central) if self._code is None else self._code

    @property
    def lower(self) -> int:
        return self.bound.value

    @property
    def closed(self) -> bool:
        return self.bound.value == self.upper

    @cached_property
    def reduced(self) -> Problem:
        """The problem without dominated requests. Its codes are codes of the whole."""
        return without_dominated(self.problem)

    def bound_of(self, witness: Witness) -> Bound:
        return bound_of(witness, Scope(self.problem, TASK if self.goal == COVER else self.goal))

    def post(self, found: Code | CliqueCover | Witness | Fact | CubeFact | Unprovable) -> None:
        """Record what the running strategy has found, and pass it on if it is new.

        A strategy states no bound. It posts a witness, and the bound is computed from that.
        """
        update = self.bound_of(found) if isinstance(found, Witness) else found
        if self.take(update, self.running) and self.listener is not None:
            self.listener(update, self.running)

    def take(self, update: Update, strategy: str = "") -> bool:
        """Record an update without passing it on, and say whether it was new."""
        lower, upper = self.lower, self.upper
        fresh = self._record(update)
        if self.lower > self.upper:
            raise InternalError(
                f"internal error: {self.bound.proof} gave {self.lower}, "
                f"above a code of length {self.upper}"
            )
        for what, messages in (CODE, upper - self.upper), (BOUND, self.lower - lower):
            if messages and strategy:
                self.gains.append(Gain(strategy, what, messages))
                self.statistics.credit(strategy, what)
        return fresh

    def _record(self, update: Update) -> bool:
        if isinstance(update, Bound):
            fresh = self._record_bound(update)
        elif isinstance(update, CliqueCover):
            if fresh := self.cover is None or len(update.code) < len(self.cover):
                self.cover = update.code
            fresh |= self._record(update.code)
        elif isinstance(update, Fact):
            fresh = update.content not in self.facts
            self.facts.add(update.content)
        elif isinstance(update, CubeFact):
            fresh = self.proofs.add(update) or update.log is not None
            if update.log is not None and (
                whole := self.proofs.logged(update.question, update.log)
            ):
                from eic_sat.search.encodings.pins import Pins

                pins = Pins.of(self.reduced, update.question)
                self._record_bound(self.bound_of(pins.lifted(whole, self.reduced)))
        elif isinstance(update, Unprovable):
            fresh, self.unprovable = self.unprovable is None, update.reason
        elif fresh := len(update) <= self.upper:
            terms = sum([len(row.blocks) for row in update])
            if fresh := (len(update), terms) < (self.upper, self.terms):
                self._code, self.upper, self.terms = update, len(update), terms
        return fresh

    def _record_bound(self, bound: Bound) -> bool:
        before = self.bound, self.complete, self.turns
        if (turns := bound.witness.turns) is not None and bound.value > self.longest_chain:
            self.turns, self.longest_chain = turns, bound.value
        self.bound = strongest(self.bound, bound)
        if bound.witness.is_complete:
            self.complete = strongest(self.complete, bound)
        return any(map(is_not, before, (self.bound, self.complete, self.turns)))

    def copy(self) -> Self:
        """A lean copy, for another process."""
        state = type(self)(replace(self.problem), self.goal, self._code)
        state.bound, state.facts, state.proofs = (
            self.bound,
            set(self.facts),
            self.proofs.without_logs(),
        )
        state.cover, state.turns, state.longest_chain = self.cover, self.turns, self.longest_chain
        state.complete, state.logs = self.complete, self.logs
        return state
