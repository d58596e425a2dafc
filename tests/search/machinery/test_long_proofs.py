"""One proof over several runs and machines."""

import hashlib
import json
import subprocess
import sys
from itertools import product
from random import Random

import pytest

import eic_sat
from clusters import Loopback
from eic_sat import InstanceError, families
from eic_sat.problem.masks import Problem
from eic_sat.proofs.logs import Refuter
from eic_sat.proofs.scope import Scope
from eic_sat.proofs.witness import proved_elsewhere, shown
from eic_sat.search import tuning
from eic_sat.search.encodings import cubes
from eic_sat.search.encodings.cubes import Question, merged_cubes, open_cubes
from eic_sat.search.encodings.pins import Pins
from eic_sat.search.encodings.posing import eliminated, split_bits
from eic_sat.search.engines.cube_solver import CubeSolver
from eic_sat.search.heuristics.chain_search import lacked_chains
from eic_sat.search.machinery import checkpoint
from eic_sat.search.machinery.cube_facts import REFUTED, CubeFact
from eic_sat.search.machinery.division import Division
from eic_sat.search.machinery.incumbent import ProgressMeter
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.state import SearchState, Worker
from eic_sat.search.steps import finish, limited
from eic_sat.search.strategies.prover import eliminate, prove
from running import FROZEN, run
from samples import MODELS, is_valid, needs_core, optimum, small_cases
from studying import wait_for

C, D, T = MODELS
PALEY = families.paley(17)


def kept(path, state):
    template = eic_sat.Solution(state.goal, ())
    file = checkpoint.Checkpoint(path, "the instance", template, state.problem)
    return file.keeping(Division([state]), Runner(prove))


def covered(listed, case, signs):
    return sum(own == case and signs[: len(start)] == start for own, start in listed)


def test_open_and_refuted_cubes_cover_everything():
    rng, question = Random(0), Question(True, 2, (), False)

    def drawn():
        signs = (
            tuple(rng.choices((-1, 1), k=rng.randint(0, 4))) for _ in range(rng.randint(0, 12))
        )
        return {(rng.choice(question.cases()[:2]), own) for own in signs}

    for _ in range(100):
        refuted = drawn()
        left = open_cubes(question, refuted, drawn(), rng.randint(0, 2), drawn())
        assert 0 <= cubes.settled_share(question, refuted) < 1
        for case, signs in product(question.cases()[:3], product((-1, 1), repeat=5)):
            was_refuted = covered(refuted, case, signs) > 0
            assert covered(left, case, signs) == 1 or (
                was_refuted and not covered(left, case, signs)
            )
            assert (covered(merged_cubes(refuted), case, signs) > 0) == was_refuted


@pytest.mark.parametrize(
    ("model", "strategy"), [(C, prove), (D, prove), pytest.param(C, eliminate, marks=needs_core)]
)
def test_a_proof_in_many_runs_on_any_cores_finds_the_optimum(tmp_path, model, strategy, tune):
    tune(tuning.Pins, tiny=0)
    tune(tuning.Elimination, efforts=(0.001,), chains=2, most_unpinned=9)
    tune(tuning.Prover, cube_effort=1e-9, split_bits=1, most_bits=3)
    rng, resumed = Random(model), 0
    cases = [(instance, optimum(instance, model)) for instance, _ in small_cases(12)]
    for instance in (families.cycle(7), families.random_digraph(12, 0.5, 1)):
        cases.append((instance, eic_sat.solve(instance, model, exact=True).length))
    cases += [(PALEY, 6)] * (model == C)
    for number, (instance, best) in enumerate(cases):
        for runs in range(1, 500):
            state = SearchState(Problem.of(instance), model)
            with kept(tmp_path / f"{number}.json", state):
                resumed += bool(state.proofs.resumed)
                worker = Worker(
                    number=strategy is eliminate, total=rng.choice([2, 5, 7]), lasting=True
                )
                finish(limited(strategy(state, worker), 0.003 * runs))
            assert state.lower <= best <= state.upper
            if state.closed:
                break
        assert state.closed and is_valid(instance, model, state.code)
    assert resumed


def test_of_two_stored_questions_the_tighter_is_resumed():
    state = SearchState(Problem.of(families.cycle(7)), C)
    state.take(proved_elsewhere(3, "a chain", True))
    loose, tight = (Question(True, 3, chain, False) for chain in ((), ((0, 0), (2, 2), (4, 4))))
    state.proofs.resumed += loose, tight
    finish(prove(state, Worker()))
    assert state.proofs.questions(3) == [tight]


def test_a_checkpoint_survives_a_kill_and_its_bound_is_not_proved_again(tmp_path):
    source, path = tmp_path / "instance.json", tmp_path / "proof.json"
    source.write_text(json.dumps(families.paley(37).to_dict()))
    command = [sys.executable, "-m", "eic_sat", "solve", source, "--model", C, "--exact"]

    def bound():
        (part,) = json.loads(path.read_text())["parts"].values() if path.exists() else [None]
        return part and part["bound"][1] == "a SAT refutation" and part["bound"][0]

    with subprocess.Popen([*command, "--checkpoint", path]) as process:
        try:
            wait_for(bound)
        finally:
            process.kill()
    again = eic_sat.solve(eic_sat.load(source), C, checkpoint=path, time_limit=0, jobs=1)
    assert again.lower_bound == bound() and again.length < 37


def test_a_foreign_or_damaged_checkpoint_is_refused_and_left_alone(tmp_path, monkeypatch):
    path, ring = tmp_path / "proof.json", families.cycle(5)
    eic_sat.solve(ring, C, checkpoint=path, time_limit=0)
    before = path.read_bytes()
    reordered = eic_sat.Instance(dict(reversed(ring.has.items())), ring.needs)
    for cause, instance, options in [
        ("another instance", families.cycle(7), {}),
        ("another order of nodes and blocks", reordered, {}),
        ("another model, 'centralized'", ring, {"model": D}),
        ("needs the model centralized or decentralized, not task", ring, {"model": T}),
        ("needs the method", ring, {"method": "ldg"}),
        ("needs the objective", ring, {"minimize": "bytes"}),
        ("another split, 1", ring, {"split": 2}),
    ]:
        with pytest.raises(InstanceError, match=cause):
            eic_sat.solve(instance, **{"model": C, "checkpoint": path, **options})
    monkeypatch.setattr(checkpoint, "FORMULA_VERSION", 0)
    with pytest.raises(InstanceError, match="another formula version"):
        eic_sat.solve(ring, C, checkpoint=path)
    assert path.read_bytes() == before
    path.write_bytes(before.replace(b'"bound": [1', b'"bound": [4'))
    with pytest.raises(InstanceError, match="damaged"):
        eic_sat.solve(ring, C, checkpoint=path)


def test_stored_cubes_keep_their_meaning():
    """If this fails, raise FORMULA_VERSION: what a case or a sign stands for has changed."""
    problem, meanings = Problem.of(families.random_digraph(9, 0.5, 0)), []
    for central in (True, False):
        question = Question(central, 4, (problem.requests[0],), False)
        for case in question.cases():
            lacked = None if central else lacked_chains(problem)
            encoding = Pins.of(problem, question).encoding(4, lacked, case, None)
            vectors = [*encoding.decoders, *(encoding.columns.of[b] for b in range(problem.size))]
            place = {bit: (v, i) for v, own in enumerate(vectors) for i, bit in enumerate(own)}
            meanings.append(
                (case, encoding.columns.pinned, [place[b] for b in split_bits(encoding)])
            )
    pins = (0, 0), (3, 3), (6, 6)
    broken = finish(CubeSolver(Problem.of(PALEY), 0).load(Question(True, 3, pins, False), ()))
    assert broken.posed.automorphisms
    meanings.append(broken.posed.formula.clauses)
    digest = hashlib.sha256(repr(meanings).encode()).hexdigest()[:12]
    assert (cubes.FORMULA_VERSION, digest) == (1, "f8c83ded2774")
    orders = tuple((request,) for request in problem.requests[:3])
    formula, bits, *_ = eliminated(problem, Question(True, 4, (), False, orders), None)
    assert hashlib.sha256(repr((formula.clauses, bits)).encode()).hexdigest()[:12] == "f9843f8f1ac4"


def test_the_frozen_checkpoint_is_finished(tmp_path):
    (path := tmp_path / "proof.json").write_bytes((FROZEN / "checkpoint.json").read_bytes())
    assert eic_sat.solve(PALEY, C, checkpoint=path, time_limit=0).lower_bound == 5
    assert eic_sat.solve(PALEY, C, checkpoint=path, exact=True).length == 6


@pytest.mark.parametrize("model", [C, D])
def test_a_frozen_checkpoint_of_other_parts_is_taken_up(tmp_path, model):
    """It was made before parts were peeled and numbered compactly, and has bounds and cubes."""
    folder, path = FROZEN / "checkpoints", tmp_path / "proof.json"
    instance, stored = eic_sat.load(folder / "instance.json"), folder / f"{model}.json"
    path.write_bytes(stored.read_bytes())
    parts = json.loads(stored.read_text())["parts"]
    resumed = eic_sat.solve(instance, model, checkpoint=path, time_limit=0)
    assert resumed.lower_bound >= sum(part["bound"][0] for part in parts.values())
    for key, part in json.loads(path.read_text())["parts"].items():
        assert {name: part[name] for name in parts[key]} == parts[key]


def test_progress_gives_the_share_and_the_time_left():
    state, meter = SearchState(Problem.of(PALEY), D), ProgressMeter()
    question = Question(False, 1, (), False)
    assert meter.read([state], 1) is None
    state.take(CubeFact(REFUTED, question, ((), (1, 1))))
    assert meter.read([state], 1) == (1, pytest.approx(0.49), None)
    state.take(CubeFact(REFUTED, question, ((), (-1,))))
    _, share, seconds = meter.read([state], 1)
    assert share == pytest.approx(0.79) and seconds is not None


def test_a_proof_on_a_cluster_outlives_a_worker(tmp_path, tune):
    distributed = pytest.importorskip("distributed")
    state = SearchState(Problem.of(PALEY), C)
    state.logs = True
    tune(tuning.Prover, cube_effort=0.01, most_bits=4)
    with (
        Loopback(tmp_path) as dask,
        distributed.Client(dask.address, set_as_default=False) as client,
    ):
        doomed = dask.worker()
        for _ in prove(state, Worker(lasting=True, scheduler=dask.address)):
            if doomed and state.proofs.refutations and any(client.processing().values()):
                doomed = doomed.kill()
                dask.worker()
        assert doomed is None and state.lower == state.upper == 6
        assert is_valid(PALEY, C, state.code)
        assert shown(state.complete.witness, Scope(state.problem, C, refuter=Refuter())) == 6
        (source := tmp_path / "instance.json").write_text(json.dumps(families.cycle(9).to_dict()))
        assert "optimal" in run("solve", source, "--exact", "--scheduler", dask.address).stdout


def test_far_above_every_chain_the_eliminating_core_joins_the_prover(tune):
    tune(tuning.Elimination, most_unpinned=-1)
    state, second = SearchState(Problem.of(PALEY), C), Worker(number=1, total=2)
    assert not list(eliminate(state, second))[1:] and not state.closed
    finish(prove(state, second))
    assert state.closed and state.upper == 6
