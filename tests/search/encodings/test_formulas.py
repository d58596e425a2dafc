"""Each formula against brute force at every length, with chains cut short to force the echelon
form and the cases to do the work."""

from collections import Counter
from dataclasses import replace
from itertools import product
from random import Random

import networkx as nx
import pytest

from eic_sat import Instance
from eic_sat.problem.chains import chain_of
from eic_sat.problem.masks import Problem
from eic_sat.problem.structure import transposed
from eic_sat.proofs.formulas.centralized import Centralized
from eic_sat.proofs.formulas.cnf import FALSE, TRUE, Formula
from eic_sat.proofs.formulas.columns import cases
from eic_sat.proofs.formulas.decentralized import Decentralized
from eic_sat.proofs.formulas.elimination import Elimination, elimination_size
from eic_sat.search.encodings.posing import broken
from eic_sat.search.encodings.task import TaskBased
from eic_sat.search.heuristics.chain_search import find_chain, lacked_chains
from samples import is_valid, optimum, satisfiable, small_cases


def questions(count):
    for index, (instance, problem) in enumerate(small_cases(count)):
        chain = find_chain(problem, 4)
        for length in range(1, problem.size + 1):
            yield instance, problem, length, chain[: min(length, index % 4)]


def encode(model, problem, length, chain, case=()):
    if model == "centralized":
        return Centralized(problem, length, chain, case)
    return Decentralized(problem, length, chain, lacked_chains(problem), case)


@pytest.mark.parametrize("model", ["centralized", "decentralized"])
def test_satisfiable_exactly_from_the_optimum_up(model):
    for instance, problem, length, chain in questions(80):
        encoding = encode(model, problem, length, chain)
        found = satisfiable(encoding.formula)
        assert bool(found) == (length >= optimum(instance, model)), instance.name
        if found:
            code = encoding.code(found)
            assert len(code) == length and is_valid(instance, model, code)


@pytest.mark.parametrize("model", ["centralized", "decentralized"])
def test_some_case_is_satisfiable_exactly_then(model):
    later_case = 0
    for instance, problem, length, chain in questions(50):
        if length <= optimum(instance, model):
            answers = [
                bool(satisfiable(encode(model, problem, length, chain, case).formula))
                for case in cases(length - len(chain))
            ]
            assert any(answers) == (length == optimum(instance, model)), instance.name
            later_case += any(answers) and not answers[0]
    assert later_case


def test_the_cases_cover_every_pattern_once():
    for pivots in range(4):
        for pattern in product((True, False), repeat=7):
            assert sum(pattern[: len(case)] == case for case in cases(pivots)) == 1


def test_the_transposed_formula_gives_a_code_for_the_original():
    for instance, problem in small_cases(60):
        if reverse := transposed(problem):
            encoding = Centralized(reverse, optimum(instance, "centralized"), find_chain(reverse))
            code = encoding.transposed_code(satisfiable(encoding.formula))
            assert is_valid(instance, "centralized", code)


def symmetric_digraph(seed, size):
    """The arcs are closed under a random permutation."""
    rng = Random(seed)
    turn, graph = rng.sample(range(size), size), nx.empty_graph(size, nx.DiGraph)
    for _ in range(rng.randint(2, size)):
        v, w = rng.sample(range(size), 2)
        while not graph.has_edge(v, w):
            graph.add_edges_from([(v, w), (w, v)][: 1 + seed % 2])
            v, w = turn[v], turn[w]
    return Instance.from_graph(graph)


def test_breaking_automorphisms_keeps_the_answer():
    outcomes = Counter()
    for seed in range(300):
        instance = symmetric_digraph(seed, 5 + seed % 7)
        problem = Problem.of(instance)
        chain = find_chain(problem, 16)
        encoding = Centralized(problem, len(chain), chain)
        expected = bool(satisfiable(encoding.formula))
        if broken(encoding, 10**6):
            assert bool(satisfiable(encoding.formula)) == expected, seed
            if problem.size == 5:
                assert expected == (optimum(instance, "centralized") == len(chain))
            outcomes[expected] += 1
    assert outcomes[True] > 50 and outcomes[False] > 5


@pytest.mark.parametrize("field", [2, 3, 4])
def test_eliminating_chains_from_either_end_keeps_the_answer(field):
    rng, outcomes = Random(field), Counter()
    for instance, plain in small_cases(80 if field == 2 else 25):
        problem = replace(plain, field=field)
        for length in range(1, problem.size + 1):
            nodes = range(problem.node_count)
            chains = [
                chain_of(problem, rng.sample(nodes, len(nodes))) for _ in range(rng.randint(1, 3))
            ]
            orders = [chain[: rng.randint(0, length)][:: rng.choice((1, -1))] for chain in chains]
            encoding = Elimination(problem, length, orders)
            assert len(encoding.formula.clauses) <= elimination_size(problem, length, orders)
            found = satisfiable(encoding.formula)
            if field == 2:
                assert bool(found) == (length >= optimum(instance, "centralized")), instance.name
            else:
                assert bool(found) == bool(satisfiable(Centralized(problem, length, ()).formula))
            if found:
                code = encoding.code(found)
                assert len(code) <= length and is_valid(instance, "centralized", code, field)
            outcomes[bool(found)] += 1
    assert min(outcomes[True], outcomes[False]) > 20


def test_the_task_formula():
    for instance, problem, length, _ in questions(80):
        found = satisfiable(TaskBased(problem, length).formula)
        assert bool(found) == (length >= optimum(instance, "task")), instance.name


def test_dot_products_with_constants_and_repeats():
    literals = [TRUE, FALSE, 2, -2, 3]
    for *terms, result in product(literals, repeat=5):
        for values in ((2, 3), (-2, 3), (2, -3)):
            formula = Formula()
            formula.variables = 3
            formula.clauses += [[value] for value in values]
            formula.dot([*terms[:2], 3], [*terms[2:], 2], result)
            true = {TRUE, *values}
            pairs = zip([*terms[:2], 3], [*terms[2:], 2], strict=True)
            odd = sum(a in true and b in true for a, b in pairs) % 2
            assert _propagates(formula) == (odd == (result in true))


def _propagates(formula):
    """Unit propagation, which decides these formulas once their inputs are set."""
    true = set()
    while True:
        open_ = [[x for x in c if -x not in true] for c in formula.clauses if true.isdisjoint(c)]
        units = [clause[0] for clause in open_ if len(set(clause)) == 1]
        if [] in open_ or not units:
            return [] not in open_
        true.add(units[0])
