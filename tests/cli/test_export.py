import json
import re

import pytest
from dratify import check_proof, parse_dimacs
from pysat.formula import CNF
from pysat.solvers import Glucose42

import eic_sat
from certifying import STORED
from oracle import Oracle
from running import ROOT, run
from samples import MODELS, general, optimum


def model_of(path):
    with Glucose42(bootstrap_with=CNF(from_file=str(path)).clauses) as solver:
        return solver.solve() and set(solver.get_model())


@pytest.mark.parametrize("model", MODELS)
def test_another_solver_answers_the_exported_question(model, tmp_path):
    path = tmp_path / "question.cnf"
    for seed in range(15):
        best = optimum(general(seed), model)
        for length in (0, best - 1, best, 99):
            eic_sat.export(general(seed), path, model=model, length=length)
            assert bool(model_of(path)) == (length >= best)
    eic_sat.export(eic_sat.Instance([[1]], [[]]), path, model=model, length=0)
    assert model_of(path)


def test_the_header_is_enough_to_read_a_code_back(tmp_path):
    instance = eic_sat.Instance([["a\nb"], ["c"]], [["c"], ["a\nb"]])
    eic_sat.export(instance, path := tmp_path / "question.cnf", model="centralized", length=1)
    true = model_of(path)
    columns = re.findall(r'^c column (".*"): (-?\d+)$', path.read_text(), re.MULTILINE)
    blocks = [json.loads(name) for name, literal in columns if int(literal) in true]
    assert eic_sat.verify(instance, {"model": "centralized", "messages": [{"blocks": blocks}]})


def test_cp_sat_solves_the_exported_cover(tmp_path):
    from ortools.sat.python import cp_model

    for seed in range(8):
        eic_sat.export(general(seed), path := tmp_path / "cover.pbtxt", cover=True)
        model, solver = cp_model.CpModel(), cp_model.CpSolver()
        model.proto.parse_text_format(path.read_text())
        solver.parameters.catch_sigint_signal = False
        assert solver.solve(model) == cp_model.OPTIMAL
        assert solver.objective_value == Oracle(general(seed)).cover()


def test_a_certificate_comes_out_as_cnf_and_drat(tmp_path):
    folder = STORED / "decentralized-refutation"
    given = folder / "instance.json", "--certificate", folder / "certificate.json"
    assert run("export", *given, "-o", tmp_path).returncode == 0
    formula = parse_dimacs((tmp_path / "1.cnf").read_text())
    assert check_proof(formula, (tmp_path / "1.drat").read_text()).ok


@pytest.mark.parametrize("kind", ["cubes", "cases", "elimination-refutation"])
def test_exported_lrat_follows_the_format(kind, tmp_path):
    """It is read here as its definition says, with nothing of the library's checker."""
    folder = STORED / kind
    count = eic_sat.export(
        folder / "instance.json", tmp_path, certificate=folder / "certificate.json"
    )["proofs"]
    for stem in (tmp_path / str(number + 1) for number in range(count)):
        text = stem.with_suffix(".cnf").read_text()
        lines = [line.split() for line in text.splitlines() if line[0] not in "cp"]
        known = {number: list(map(int, line[:-1])) for number, line in enumerate(lines, 1)}
        for line in stem.with_suffix(".lrat").read_text().splitlines():
            number, *rest = line.split()
            if rest[0] == "d":
                assert all(known.pop(int(own)) for own in rest[1:-1])
                continue
            clause, hints = rest[: rest.index("0")], rest[rest.index("0") + 1 : -1]
            false = set(map(int, clause))
            for hint in hints[:-1]:
                (unit,) = (literal for literal in known[int(hint)] if literal not in false)
                false.add(-unit)
            assert false >= set(known[int(hints[-1])]) and int(number) > max(known)
            known[int(number)] = list(map(int, clause))
        assert not clause
        assert check_proof(parse_dimacs(text), stem.with_suffix(".drat").read_text()).ok
    assert count


@pytest.mark.parametrize(
    "page",
    sorted(
        page
        for page in (ROOT / "encodings").glob("*.md")
        if "## Example" in page.read_text("utf-8")
    ),
    ids=lambda p: p.stem,
)
def test_the_example_of_each_encoding_is_current(page, tmp_path):
    *arguments, _, name = re.search(r"^eic-sat (export .*)$", page.read_text(), re.M)[1].split()
    assert run(*arguments, "-o", tmp_path / "example", cwd=ROOT).returncode == 0
    stored, fresh = (
        re.sub(r"eic-sat [\d.]+", "", p.read_text()) for p in (ROOT / name, tmp_path / "example")
    )
    assert stored == fresh
