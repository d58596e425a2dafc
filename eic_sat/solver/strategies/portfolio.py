"""Which strategy runs where, and with what share of a core. `Entry` explains the columns."""

from collections.abc import Sequence

from eic_sat.solution import CENTRALIZED as C
from eic_sat.solution import DECENTRALIZED as D
from eic_sat.solution import TASK as T
from eic_sat.solver import core
from eic_sat.solver.bounds.groups import MOST_REQUESTS, widest_neighbourhood
from eic_sat.solver.reductions import kinds
from eic_sat.solver.search.scheduler import Condition, Entry, in_order, interleaved
from eic_sat.solver.search.state import COVER, SearchState, Worker
from eic_sat.solver.steps import Steps


def requests(most: float, above: int = 0) -> Condition:
    return lambda state: above < state.problem.request_count <= most


def neighbourhoods(most: int) -> Condition:
    return lambda state: SINGLY(state) and widest_neighbourhood(state.reduced) <= most


def unless(*conditions: Condition) -> Condition:
    return lambda state: not all(condition(state) for condition in conditions)


def compiled(state: SearchState) -> bool:
    return core.AVAILABLE


def unlike_blocks(state: SearchState) -> bool:
    """Like blocks slow SAT down, and make a cover by kinds both quick and good."""
    return len(kinds(state.problem)) == state.problem.size


def few_partners(state: SearchState) -> bool:
    """Were the holders spread evenly, every two blocks that could be a pair would be tried."""
    from eic_sat.solver.heuristics.matching import MOST_TRIED

    held = sum(map(int.bit_count, state.problem.holders))
    return held**2 <= 2 * MOST_TRIED * state.problem.node_count**2


def shared_needs(state: SearchState) -> bool:
    return state.problem.has_shared_needs


def sparse(state: SearchState) -> bool:
    return state.problem.is_sparse


def few_senders(state: SearchState) -> bool:
    return len(state.problem.useful_senders) <= 64


def little_coded(state: SearchState) -> bool:
    """Mostly pairs would do about as well as the best code."""
    return state.upper > 0.4 * state.problem.size


def short(state: SearchState) -> bool:
    """Backtracking is then about as quick as SAT."""
    return state.lower <= 9


def provable(state: SearchState) -> bool:
    return NEAR(state) or state.upper - state.lower <= 2


def binary(state: SearchState) -> bool:
    return state.problem.field == 2


def checkable(state: SearchState) -> bool:
    """A dense code over another field is verified in a few seconds."""
    return binary(state) or state.problem.request_count * state.problem.size <= 1_500_000


NEAR = requests(64)  # a proof is the likely end of a run
FAR = unless(NEAR)
SINGLY = requests(3000)  # past this, requests are only handled by kind
EASY_D = requests(30), few_senders
WIDE = sparse, few_partners, unless(shared_needs)
TABULATED = neighbourhoods(MOST_REQUESTS)
CODES = C, D, T
ALL = *CODES, COVER

# fmt: off
OPENING = [  # each runs to its end, in this order
    Entry("quick:bound",          ALL),
    Entry("dense:first_code",     CODES, (compiled, FAR, shared_needs)),
    Entry("cut_sets:bound",       (D, T), (FAR, shared_needs), once=True),
    Entry("quick:cover_by_kinds", ALL,  (unless(NEAR, unlike_blocks),), once=True),
    Entry("quick:dsatur_cover",   ALL,  (SINGLY,)),
    Entry("quick:all_ones",       (C,), (requests(3000, above=12),)),
    Entry("quick:shifted_ones",   (C,), (unless(binary), requests(500, above=12))),
    Entry("wide:pairs_and_cycles", ALL, (FAR, sparse, few_partners)),
    Entry("dense:first_code",     CODES, (compiled, FAR, unless(shared_needs))),
]
INLINE = [  # what settles an easy problem before a worker could start
    Entry("short_codes:backtracking", (C,),    (compiled, short), share=2, patience=0.01),
    Entry("short_codes:backtracking", (C,),    (compiled, unless(short)), patience=0.001),
    Entry("short_codes:backtracking", (D,),    (compiled, few_senders), patience=0.02),
    Entry("short_codes:probing",     (C, D),   (compiled, few_senders), share=0.7, patience=0.01, delay=0.01),
    Entry("prover:prove",            (C,),     (requests(48),), share=3, delay=0.006),
    Entry("prover:prove",            (D,),     EASY_D,          share=2, delay=0.01),
    Entry("prover:bound_by_c",       (D,),     (requests(40),), share=0.3, delay=0.05),
    Entry("finder:find_shorter",     (C,),     (requests(40),), share=0.5, delay=0.3),
    Entry("finder:find_shorter",     (D,),     EASY_D,          share=0.5, delay=0.05),
    Entry("task_groups:solve",       (T,),     (neighbourhoods(20),)),
    Entry("least_cover:least_cover", (COVER,), (requests(24),)),
    Entry("walk:walk",               (C, D),   (compiled,),     share=0.7, patience=0.03, delay=0.001),
    Entry("tabu:shrink_cover",       (T,),     (compiled, neighbourhoods(20)), share=0.3, patience=0.003, delay=0.06),
    Entry("chains:longer_chains",    (C, D, T), (compiled,),    share=0.2, delay=0.3),
]
WORKERS = [
    Entry("prover:prove",            (C, D),    (NEAR,), share=2, essential=True),
    Entry("prover:prove",            (C, D),    (FAR,), hopeful=provable, essential=True),
    Entry("finder:find_shorter",     (C, D),    (requests(256),), share=0.8, patience=0.4, hopeful=provable),
    Entry("walk:walk",               (C, D),    (compiled, NEAR), share=0.8, patience=0.05),
    Entry("walk:walk",               (C, D),    (compiled, FAR, SINGLY), share=2, patience=20),
    Entry("tabu:shrink_cover",       (C,),      (compiled, FAR, SINGLY), share=1, patience=0.3),
    Entry("tabu:shrink_cover",       (COVER,),  (compiled, SINGLY), share=2, patience=2),
    # D and T give it more than the cover method does, so as not to lose to that method.
    Entry("tabu:shrink_cover",       (D,),      (compiled, FAR, SINGLY), share=6, patience=20),
    Entry("tabu:shrink_cover",       (T,),      (compiled, SINGLY), share=6, patience=20),
    Entry("large_neighbourhood:improve", (C, D),     (FAR,), share=0.5, patience=0.5),
    Entry("large_neighbourhood:improve", (T, COVER), (FAR,), share=0.5, patience=2),
    Entry("task_groups:solve",       (T,),      (TABULATED,), share=5, once=True, essential=True),
    Entry("task_assignment:solve",   (T,),      (unless(TABULATED),), delay=0.1, once=True, hopeful=provable, essential=True),
    Entry("least_cover:least_cover", (C, D, T), (NEAR, unlike_blocks), share=0.1, patience=2, delay=3, once=True),
    Entry("least_cover:least_cover", (C, D, T), (unless(NEAR, unlike_blocks),), share=2, patience=2, once=True),
    Entry("least_cover:least_cover", (COVER,),  share=2, patience=2, once=True),
    Entry("chains:longer_chains",    ALL,       (compiled,), share=0.3, patience=0.3, delay=0.3, once=True),
    Entry("chains:past_a_chain",     CODES,     (requests(1000),), delay=0.3, once=True),
    Entry("dense:shorter_codes",     CODES,     (compiled, FAR, shared_needs), share=10, patience=2),
    Entry("dense:shorter_codes",     CODES,     (compiled, unless(FAR, shared_needs)), share=0.3, patience=0.1, delay=0.3),
    Entry("wide:pairs_and_cycles",   ALL,       (FAR, sparse, unless(few_partners)), delay=1, once=True, hopeful=little_coded),
    Entry("wide:merged_counting",    (D, T),    (FAR, *WIDE), delay=0.05, once=True),
    Entry("wide:sender_chains",      (T,),      (*WIDE, unless(TABULATED)), share=20, patience=3, once=True),
    Entry("baselines:random_xors",   (C, D),    (FAR, checkable), delay=0.2, once=True),
    Entry("baselines:pairs",         ALL,       (FAR, unless(sparse)), delay=1, once=True),
    Entry("baselines:merged_rows",   (C,),      (requests(1000),), delay=0.2, once=True),
    Entry("baselines:shortest_cycles", (C,),      (SINGLY,), delay=0.2, once=True),
    Entry("cut_sets:bound",          (D, T),    (unless(FAR, shared_needs),), share=0.2, delay=0.3, once=True),
    Entry("prover:bound_by_c",       (D, T),    share=0.05, delay=1, once=True),
]
# A strategy, or a module of them, runs only over GF(2) unless it is named here.
IN_ANY_FIELD = {
    "baselines", "chains", "cut_sets", "finder", "large_neighbourhood", "least_cover", "prover",
    "tabu", "task_assignment", "task_groups", "wide",
    "quick:bound", "quick:cover_by_kinds", "quick:dsatur_cover", "quick:shifted_ones",
}
IN_EVEN_FIELDS = {"dense", "walk", "quick:all_ones"}  # they find binary codes, and prove nothing
# fmt: on


def allowed(entries: Sequence[Entry], field: int) -> Sequence[Entry]:
    if field == 2:
        return entries
    names = IN_ANY_FIELD | (set() if field % 2 else IN_EVEN_FIELDS)
    return [e for e in entries if names & {e.strategy, str(e.strategy).partition(":")[0]}]


def explore(state: SearchState, worker: Worker) -> Steps[None]:
    """All of one worker's work on a state."""
    field = state.problem.field
    yield from in_order(allowed(OPENING, field), state, worker)
    yield from interleaved(allowed(INLINE if worker.inline else WORKERS, field), state, worker)
