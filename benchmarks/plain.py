"""The baselines: each model's plain exact method on one core, searching upward.

C pins a longest chain with few holders, puts the other rows in echelon form, and cuts XORs into
fours. D starts from C, adds offers, and enforces their spanning lazily. T lets CP-SAT assign
requests to senders under chain constraints, and checks each task. `textbook` is C without pins or
echelon form. CaDiCaL runs with its own defaults.
"""

import time
from functools import reduce
from itertools import count, product
from operator import xor

from ortools.sat.python import cp_model

import eic_sat
from eic_sat.algebra.gf2 import Span, bits, mask_of, transpose
from eic_sat.problem.chains import chain_of
from eic_sat.problem.code import SERVER
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import without_dominated
from eic_sat.proofs.formulas.cnf import FALSE, TRUE, Formula, holds
from eic_sat.proofs.formulas.columns import echelon, scan_order
from eic_sat.search.engines.sat import SatSolver
from eic_sat.search.heuristics.chain_search import find_chain, find_orders

FOREVER = 2**30
OPTIONS = {"phase": 1}
CHAINS_A_SENDER = 300


def parity(formula, literals, odd):
    odd ^= literals.count(TRUE) % 2
    rest = [literal for literal in literals if abs(literal) != TRUE]
    while len(rest) > 4:
        link = formula.new()
        parity(formula, [*rest[:3], link], 0)
        rest = [*rest[3:], link]
    for signs in product((1, -1), repeat=len(rest)):
        if signs.count(-1) % 2 != odd:
            formula.add(*map(int.__mul__, signs, rest))


def vector(model, literals):
    return sum(1 << index for index, literal in enumerate(literals) if holds(model, literal))


def combination(selection, vectors):
    return reduce(xor, (vectors[position] for position in bits(selection)), 0)


class Factorization:
    def __init__(self, problem, length, chain):
        self.problem, self.length = problem, length
        self.formula = formula = Formula()
        self.pins = [block for _, block in chain]
        self.free = scan_order(problem, chain)
        self.columns = {block: [formula.new() for _ in range(length)] for block in self.free}
        for row, block in enumerate(self.pins):
            self.columns[block] = [TRUE if i == row else FALSE for i in range(length)]
        if chain:
            rows = [[self.columns[block][row] for block in self.free] for row in range(length)]
            echelon(formula, rows[len(chain) :], rows[: len(chain)])
        for node, block in problem.requests:
            self.combination(node, block)

    def combination(self, node, block=None):
        formula, held = self.formula, self.problem.has[node]
        weights = [
            formula.new() if held >> pin & 1 else TRUE if pin == block else FALSE
            for pin in self.pins
        ] + [formula.new() for _ in range(self.length - len(self.pins))]
        for other in self.free:
            if not held >> other & 1:
                terms = list(map(formula.both, weights, self.columns[other]))
                parity(formula, terms, int(other == block))
        return weights

    def rows(self, model):
        columns = [vector(model, self.columns[block]) for block in range(self.problem.size)]
        return transpose(columns, self.length)


def lightest_chain(problem):
    chains = [chain_of(problem, order) for order in find_orders(problem, 256)[1]]
    return min(chains, key=lambda chain: sum(problem.holders[b].bit_count() for _, b in chain))


def centralized(problem, pinned=True):
    chain = lightest_chain(problem)
    for length in count(len(chain)):
        encoding = Factorization(problem, length, chain if pinned else [])
        solver = SatSolver(encoding.formula, OPTIONS)
        if solver.solve(FOREVER):
            return [(SERVER, row) for row in encoding.rows(solver.model())]


def decentralized(problem):
    chain = lightest_chain(problem)
    lacked = {
        sender: len(find_chain(problem, 16, problem.everything & ~problem.has[sender]))
        for sender in problem.useful_senders
    }
    for length in count(len(centralized(problem))):
        encoding = Factorization(problem, length, chain)
        formula, solver = encoding.formula, SatSolver(encoding.formula, OPTIONS)
        offers = [
            (s, encoding.combination(s))
            for s, k in lacked.items()
            for _ in range(min(length - k, problem.has[s].bit_count()))
        ]
        while solver.solve(FOREVER):
            model, span = solver.model(), Span()
            basis = [(s, y) for s, offer in offers if span.add(y := vector(model, offer))]
            if len(span) == length:
                return [(sender, combination(y, encoding.rows(model))) for sender, y in basis]
            for z in span.orthogonal(length):
                odd = [formula.new() for _ in offers]
                for literal, (_, offer) in zip(odd, offers, strict=True):
                    parity(formula, [literal, *(offer[row] for row in bits(z))], 0)
                formula.add(*odd)


def maximal_chains(problem, within):
    """The longest maximal chains among these blocks, which each have one request."""
    has = [problem.has[node] for node, _ in problem.requests]
    level, found = {0: within}, set()
    while level:
        longer = {}
        for taken, remaining in level.items():
            for block in bits(remaining):
                longer[taken | 1 << block] = remaining & ~has[block] & ~(1 << block)
        found -= {chain ^ 1 << block for chain in longer for block in bits(chain)}
        found |= set(longer)
        level = longer
    return sorted(found, key=lambda chain: (-chain.bit_count(), chain))[:CHAINS_A_SENDER]


def task(problem):
    model = cp_model.CpModel()
    has, senders = problem.has, problem.useful_senders
    serves = {(s, b): model.new_bool_var("") for s in senders for b in bits(has[s])}
    sent = {s: model.new_int_var(0, has[s].bit_count(), "") for s in senders}
    for block in range(problem.size):
        model.add_exactly_one(serves[s, block] for s in senders if (s, block) in serves)
    for s in senders:
        for chain in maximal_chains(problem, has[s]):
            model.add(sum(serves[s, block] for block in bits(chain)) <= sent[s])
    model.minimize(sum(sent.values()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    while True:
        assert solver.solve(model) == cp_model.OPTIMAL
        code, least = [], round(solver.objective_value)
        for s in senders:
            group = [block for block in bits(has[s]) if solver.value(serves[s, block])]
            rows = centralized(problem.with_blocks(group)) if group else []
            code += [(s, mask_of(group[b] for b in bits(row))) for _, row in rows]
            if len(rows) > solver.value(sent[s]):
                for block in list(group):
                    fewer = [other for other in group if other != block]
                    if fewer and len(centralized(problem.with_blocks(fewer))) == len(rows):
                        group = fewer
                for other in senders:
                    kept = [serves[other, block] for block in group if (other, block) in serves]
                    if len(group) - len(kept) < len(rows):
                        model.add(sent[other] >= len(rows) - len(group) + sum(kept))
        if len(code) <= least:
            return code
        model.add(sum(sent.values()) >= least)


def run(link, instance, model, textbook):
    """Send a greeting once the imports are done, then the verified length and the seconds."""
    link.send("ready")
    start = time.perf_counter()
    whole = Problem.of(instance)
    problem = without_dominated(whole)
    method = {"centralized": centralized, "decentralized": decentralized, "task": task}[model]
    code = centralized(problem, pinned=False) if textbook else method(problem)
    messages = [
        {
            "sender": None if sender == SERVER else instance.nodes[sender],
            "blocks": [instance.blocks[whole.origin[block]] for block in bits(row)],
        }
        for sender, row in code
    ]
    assert eic_sat.verify(instance, {"model": model, "messages": messages}).valid
    link.send((len(code), time.perf_counter() - start))


def timed(instance, model, cap, textbook=False):
    """(length, seconds) of the baseline; the length is None when it passed the cap."""
    from eic_sat.search.engines.process import Children, Ended

    with Children() as children:
        children.start(run, instance, model, textbook)
        for wait in (None, cap):
            arrived = children.next(wait)
            if arrived and isinstance(arrived[1], Ended):
                raise RuntimeError(f"the baseline failed: {arrived[1].reason}")
    return arrived[1] if arrived else (None, cap)
