"""A code as short as a chain uses only the usable arcs."""

import pytest

import eic_sat
from eic_sat import Instance, families
from eic_sat.problem.masks import Problem
from eic_sat.proofs import certificate as file
from eic_sat.proofs.kinds.tight_chain import usable_arcs
from eic_sat.search.heuristics.chain_search import find_chain
from field_oracle import FieldOracle
from running import FROZEN
from samples import as_instance, optimum

C, STORED = "centralized", FROZEN / "tight-chain"


def test_the_usable_arcs_allow_a_code_of_the_chains_length_exactly_when_all_do():
    dropped = 0
    for seed in range(150):
        instance = families.random_digraph(5 if seed % 5 else 4, 0.3 + seed % 3 * 0.2, seed)
        problem = Problem.of(instance)
        chain = find_chain(problem, 8)[: 4 - seed % 2]
        narrow = usable_arcs(problem, chain)
        both = instance, as_instance(narrow)
        lengths = [optimum(i, C) if seed % 5 else FieldOracle(i, 3).optimum(C) for i in both]
        assert (lengths[0] == len(chain)) == (lengths[1] == len(chain))
        dropped += narrow.arc_count < problem.arc_count
    assert dropped > 20


def test_the_frozen_certificate_checks_and_a_false_one_does_not(tmp_path):
    instance, solution = families.mycielski(5), eic_sat.load_solution(STORED / "solution.json")
    assert eic_sat.verify(instance, solution, STORED / "certificate.json").optimal
    content = file.read(STORED / "certificate.json")
    assert content["witness"]["kind"] == "tight-chain"
    content["witness"]["witness"]["requests"].pop()
    (forged := tmp_path / "proof.json").write_text(file.sealed(content))
    assert "establishes 11" in eic_sat.verify(instance, solution, forged).problems[0]


def test_it_needs_one_request_a_block():
    with pytest.raises(RuntimeError, match="one request"):
        usable_arcs(Problem.of(Instance([[], []], [[0], [0]])), [])
