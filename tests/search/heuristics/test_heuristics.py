import networkx as nx
import pytest

import eic_sat
from eic_sat import Instance
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.heuristics.baselines import greedy_cover
from eic_sat.search.heuristics.cliques import CliqueGraph
from eic_sat.search.heuristics.greedy import first_fit
from eic_sat.search.steps import finish
from samples import is_valid, small_cases


def test_dsatur_is_that_of_networkx():
    for seed in range(5):
        graph = nx.gnp_random_graph(40, 0.5, seed=seed)
        colours = nx.greedy_color(nx.complement(graph), "DSATUR")
        code = greedy_cover(Problem.of(Instance.from_graph(graph)), central=True)
        assert len(code) == len(set(colours.values()))


def test_maximal_cliques_are_those_of_networkx():
    graph = nx.gnp_random_graph(25, 0.5, seed=1)
    listing = CliqueGraph(Problem.of(Instance.from_graph(graph)), True).maximal_cliques(10**6)
    found, complete = finish(listing)
    assert complete and sorted(found) == sorted(tuple(sorted(c)) for c in nx.find_cliques(graph))


def test_the_baselines_find_what_they_are_made_for():
    rings = nx.disjoint_union_all(nx.cycle_graph(n, nx.DiGraph) for n in (3, 4, 6))
    triangles = nx.disjoint_union_all([nx.complete_graph(3)] * 4)
    for graph, method, length in ((rings, "cycle-cover", 10), (triangles, "ldg", 4)):
        instance = Instance.from_graph(graph)
        assert eic_sat.solve(instance, "centralized", method=method).length == length


@pytest.mark.parametrize("most", [0, 1000])
def test_first_fit_with_shared_blocks_together_or_apart(most, tune):
    tune(tuning.Covering, most_shared=most)
    for instance, problem in small_cases(60):
        graph = CliqueGraph(problem, central=False)
        assert is_valid(instance, "task", graph.code(first_fit(graph, graph.demands)))
