"""The LRAT checker and the trimming of logs, each in Python and compiled."""

import base64
import zlib
from collections import Counter
from itertools import product
from random import Random

import pytest

from eic_sat import core
from eic_sat.base import limits
from eic_sat.errors import TooLargeError
from eic_sat.proofs import logs, lrat
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.search.engines.sat import SatSolver
from eic_sat.search.steps import finish
from samples import needs_core


def random_formula(rng, variables, clauses):
    """It has repeated literals, tautologies and units, from which loading derives clauses."""
    formula = Formula()
    formula.variables = variables
    for _ in range(clauses):
        size = rng.choice([3] * 30 + [2, 4, 1])
        formula.clauses.append(
            [rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(size)]
        )
    return formula


def refuted(seed, variables=30):
    """The clauses with a cube's units, and their proof. The solver has tried another cube first."""
    rng = Random(seed)
    while True:
        formula = random_formula(rng, variables, 4 * variables)
        solver = SatSolver(formula, proof=True)
        for _ in range(2):
            cube = [rng.choice((1, -1)) * rng.randint(2, variables) for _ in range(seed % 4)]
            answer = finish(solver.steps(cube))
        if not answer:
            proof = b"".join(logs.lrat_pieces(solver.proof(cube)))
            return formula.clauses + [[literal] for literal in cube], proof


def verdict(check, clauses, variables, pieces):
    try:
        return check(clauses, variables, pieces)
    except ValueError as reason:
        return str(reason)


def test_trimmed_proofs_check_and_have_no_unused_clause():
    for seed in range(120):
        clauses, proof = refuted(seed)
        assert verdict(lrat.check, clauses, 30, [proof]) is None, seed
        lists, added, used = lrat.lists_in([proof]), [], set()
        for step in lists:
            if step[0] == lrat.ADD:
                added.append(step[1])
                used.update(next(lists))
        assert used >= set(added[:-1])


@needs_core
def test_both_trimmers_give_the_same_proof(monkeypatch):
    compiled = [refuted(seed, 60) for seed in range(40)]
    monkeypatch.setattr(core, "AVAILABLE", False)
    assert compiled == [refuted(seed, 60) for seed in range(40)]


def mutated(proof, rng):
    place, other = sorted(rng.choices(range(len(proof)), k=2))
    before, after = proof[:place], proof[place + 1 :]
    return rng.choice(
        [
            before,
            before + after,
            before + proof[other:],
            proof[:other] + proof[place:],
            before + bytes([proof[place] ^ 1 << rng.randrange(8)]) + after,
            before + rng.choice([b"\0", b"a", b"d", b"\x80\0", b"\x01", b"\xff" * 9]) + after,
            before + b"\xfe\xff\xff\xff" + bytes([rng.randrange(32)]) + after,
        ]
    )


@needs_core
def test_the_twins_judge_damaged_proofs_alike_however_they_are_cut():
    rng, seen = Random(0), Counter()
    for seed in range(40):
        clauses, proof = refuted(seed)
        for _ in range(100):
            damaged, cut = mutated(proof, rng), rng.randrange(len(proof))
            plain = verdict(lrat.check, clauses, 30, [damaged])
            assert plain == verdict(logs.check_lrat, clauses, 30, [damaged[:cut], damaged[cut:]])
            seen[plain] += 1
    assert len(seen) == 9  # each reason, and acceptance


@pytest.mark.parametrize("check", [lrat.check, logs.check_lrat])
def test_no_proof_refutes_a_formula_that_has_a_model(check):
    rng, satisfiable = Random(1), 0
    models = [set(signs) for signs in product(*[(v, -v) for v in range(1, 8)])]
    for seed in range(150):
        clauses, proof = refuted(seed, 7)
        for _ in range(6):
            weaker = [own + [rng.randint(2, 7)] * (rng.random() < 0.2) for own in clauses]
            if any(all(not model.isdisjoint(own) for own in weaker) for model in models):
                satisfiable += 1
                for attempt in proof, *(mutated(proof, rng) for _ in range(10)):
                    assert verdict(check, weaker, 7, [attempt])
    assert satisfiable > 50


@pytest.mark.parametrize("check", [lrat.check, logs.check_lrat])
def test_a_rat_step_is_refused(check):
    assert (
        verdict(check, [[1, 2]], 3, [bytes([97, 4, 6, 0, 0])])
        == "the hints of a clause lead to no conflict"
    )
    assert "not there" in verdict(check, [[1, 2]], 3, [bytes([97, 4, 6, 0, 3, 0])])


def test_a_small_text_does_not_unpack_without_limit():
    regular = b"d\0" * 2**24
    assert b"".join(logs.lrat_pieces(logs.packed([regular]))) == regular
    bomb, size = base64.b64encode(zlib.compress(regular)).decode(), 0
    with pytest.raises(ValueError, match="unpacks to more than"):
        for piece in logs.lrat_pieces(bomb):
            size += len(piece)
    assert size < 2**25 / 4
    for broken in "not base64!", bomb[4:]:
        with pytest.raises(ValueError, match="cannot be unpacked"):
            list(logs.lrat_pieces(broken))


def test_a_log_that_outgrows_its_limit_is_given_up_and_the_answer_is_not(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LOG_BYTES", 100)
    solver = SatSolver(random_formula(Random(0), 150, 3000), proof=True)
    assert finish(solver.steps()) is False
    with pytest.raises(TooLargeError, match="grew past 100 bytes"):
        solver.proof()
