"""Coded blocks through the whole product. tests/differential/test_coded.py checks the optima."""

import io
import json
import pickle
from random import Random

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import eic_sat
from certifying import certified_bound
from eic_sat import InfeasibleError, Instance, InstanceError, NotApplicableError, TooLargeError
from eic_sat.base import limits
from eic_sat.proofs.certificate import read, sealed
from eic_sat.search import tuning
from running import FROZEN, run
from samples import MODELS

C, D, T = MODELS
CACHES = {
    "coded": {"P": ["A1", "B1"], "Q": ["A2", "B2"]},
    "nodes": {
        "u": {"has": ["P"], "needs": ["A1", "A2"]},
        "v": {"has": ["Q"], "needs": ["B1", "B2"]},
    },
}
ARRAY = Instance(
    {"b": ["b1", "b2"], "c": ["c1", "c2"], "d": ["d1", "d2"]},
    {"a": ["a1", "a2"]},
    coded={"c1": ["a1", "b1"], "c2": ["a2", "b2"], "d1": ["a2", "b1"], "d2": ["a1", "a2", "b2"]},
)


def loaded(content, **options):
    return eic_sat.load(
        io.StringIO(content if isinstance(content, str) else json.dumps(content)), **options
    )


def contents(instance, size, seed=0):
    rng = Random(seed)
    data = {b: rng.getrandbits(8 * size) for b in instance.blocks if b not in instance.coded}
    for block, terms in instance.coded.items():
        data[block] = 0
        for term in terms:
            data[block] ^= data[term]
    return {block: value.to_bytes(size) for block, value in data.items()}


def test_two_coded_caches_take_two_messages_and_not_four():
    instance = loaded(CACHES)
    assert instance.coded == {"P": {"A1": 1, "B1": 1}, "Q": {"A2": 1, "B2": 1}}
    assert instance == loaded(instance.to_dict()) == pickle.loads(pickle.dumps(instance))
    assert instance != loaded({"nodes": CACHES["nodes"]})
    for split in 1, 3:
        solution = eic_sat.solve(instance, C, split=split)
        assert (solution.length, solution.optimal, solution.all_codes) == (2 * split, True, True)
    assert "P is A1 + B1" in eic_sat.show(instance) and "A1 + B1" in instance._repr_html_()


@pytest.mark.parametrize("value", [True, 3, "yes", ["a"], {}, {"rate": 0.5}])
def test_any_other_value_under_coded_stays_a_parameter(value):
    instance = loaded({"has": [["a"]], "needs": [["b"]], "coded": value})
    assert not instance.coded and instance.metadata == {"coded": value}


@pytest.mark.parametrize("spelling", ["A1+B1", "A1 + B1", "A1⊕B1", "A1 ⊕ B1", "A1^B1"])
def test_sums_are_read_on_request_and_named_otherwise(spelling):
    other = spelling.replace("1", "2")
    texts = [
        f'node,has,needs\nu,{spelling},"A1,A2"\nv,{other},"B1,B2"',
        f"(A1,A2|{spelling}),(B1,B2|{other})",
        json.dumps({"has": [[spelling], [other]], "needs": [["A1", "A2"], ["B1", "B2"]]}),
    ]
    for text in texts:
        instance = loaded(text, sums=True)
        assert instance.coded == {spelling: {"A1": 1, "B1": 1}, other: {"A2": 1, "B2": 1}}
        assert not instance.warnings
        try:
            said = " ".join(loaded(text).warnings)
        except InstanceError as error:
            said = str(error)
        assert "--sums" in said
    typed = [[spelling], [other]], [["A1", "A2"], ["B1", "B2"]]
    assert eic_sat.solve(Instance(*typed, sums=True), C).length == 2
    assert "sums=True" in eic_sat.solve(Instance(*typed), C).warnings[0]


def test_a_coefficient_is_an_element_of_the_field():
    instance = loaded("node,has,needs\nu,a+2b,a\nv,2*a + b,b", sums=True)
    assert instance.coded == {"a+2b": {"a": 1, "b": 2}, "2*a + b": {"a": 2, "b": 1}}
    assert eic_sat.solve(instance, C, field=3).length == 1
    with pytest.raises(InstanceError, match=r"coefficient 2, which is no element of GF\(2\)"):
        eic_sat.solve(instance, C)


@pytest.mark.parametrize(
    ("coded", "cause"),
    [
        ({"P": ["Q"], "Q": ["a", "P"]}, "defined by itself"),
        ({"P": ["P"]}, "defined by itself"),
        ({"P": []}, "empty sum"),
        ({"P": {"a": 0}}, "empty sum"),
        ({"P": {"a": -1}}, "coefficient -1"),
        ({"P": {"a": 1.5}}, "coefficient 1.5"),
        ({"P": ["a", "a"]}, "twice"),
        ({"P": "a+b"}, "list of its terms"),
    ],
)
def test_a_bad_definition_is_refused(coded, cause):
    with pytest.raises(InstanceError, match=cause):
        Instance([["P"]], [["a"]], coded=coded)


def test_the_expanded_definitions_have_a_limit(monkeypatch):
    coded = {f"P{k}": [f"P{k - 1}", f"x{k}"] for k in range(1, 30)}
    monkeypatch.setattr(limits, "MAX_EXPANDED", 2000)
    instance = Instance([["P29"]], [["x1"]], coded=coded)
    with pytest.raises(TooLargeError, match="expanded definitions"):
        instance.split(2)


def test_a_need_that_follows_from_a_nodes_own_blocks_is_free():
    instance = Instance({"u": ["a", "b"]}, {"u": ["P"]}, coded={"P": ["a", "b"]})
    for model in MODELS:
        solution = eic_sat.solve(instance, model)
        assert solution.length == 0 and solution.decoding == (("u", "P", (), ("a", "b")),)
    assert eic_sat.decode(solution, "u", {"a": b"ab", "b": b"  "}, {}) == {"P": b"AB"}


def test_a_lost_disk_has_no_task_based_code():
    assert eic_sat.solve(ARRAY, D, method="uncoded").length == 4
    assert eic_sat.solve(ARRAY, D, exact=True).length == 3
    with pytest.raises(InfeasibleError, match="any one sender"):
        eic_sat.solve(ARRAY, T)


@pytest.mark.parametrize(
    "call",
    [
        lambda: eic_sat.rate(ARRAY),
        lambda: eic_sat.cover(ARRAY),
        lambda: eic_sat.solve(ARRAY, minimize="bytes"),
        lambda: eic_sat.solve(ARRAY, method="matching"),
        lambda: eic_sat.solve(ARRAY, checkpoint="never.json"),
        lambda: eic_sat.repair(ARRAY, eic_sat.solve(ARRAY), lost=[0]),
        lambda: eic_sat.export(ARRAY, "never.pb", cover=True),
    ],
)
def test_what_does_not_take_them_says_so(call):
    with pytest.raises(NotApplicableError, match="coded blocks"):
        call()


@pytest.mark.parametrize(("model", "optimum"), [(C, 2), (D, 3)])
def test_an_exported_formula_is_satisfiable_from_the_optimum_on(model, optimum, tmp_path):
    for length in range(5):
        eic_sat.export(ARRAY, path := tmp_path / "question.cnf", model=model, length=length)
        with Solver(bootstrap_with=CNF(from_file=str(path))) as solver:
            assert solver.solve() == (length >= optimum)


def test_a_plain_part_gets_the_plain_portfolio_and_its_witnesses(tmp_path):
    graph = eic_sat.generate("clique", n=4)
    both = Instance(graph.has | ARRAY.has, graph.needs | ARRAY.needs, coded=ARRAY.coded)
    solution = eic_sat.solve(both, D, exact=True, certificate=(proof := tmp_path / "proof.json"))
    assert solution.length == certified_bound(both, proof, D, 1) == 2 + 3
    assert '"counting"' in proof.read_text()


def test_a_witness_for_plain_blocks_proves_nothing_about_coded_ones(tmp_path):
    instance, proof = loaded(CACHES), tmp_path / "proof.json"
    solution = eic_sat.solve(instance, C, certificate=proof)
    chain = {"kind": "chain", "requests": list(map(list, instance.requests))}
    halves = [
        {"blocks": own, "witness": {"kind": "span-chain", "order": ["u"]}}
        for own in (["A1"], ["A2"])
    ]
    for witness, cause in [
        (chain, "about coded blocks"),
        ({"kind": "parts", "parts": halves}, "ties together"),
        ({"kind": "in-a-basis", "basis": ["A1", "A2"], "witness": chain}, "does not span"),
        ({"kind": "in-a-basis", "basis": ["A1", "B1", "P"], "witness": chain}, "not independent"),
    ]:
        (forged := tmp_path / "forged.json").write_text(sealed(read(proof) | {"witness": witness}))
        assert cause in eic_sat.verify(instance, solution, forged).problems[0]


def test_a_refutation_for_the_nodes_does_not_bound_the_server(tmp_path):
    stem, proof = FROZEN / "coded" / "coded-refutation", tmp_path / "proof.json"
    proof.write_text(sealed(read(f"{stem}.certificate.json") | {"model": C}))
    problems = eic_sat.verify(f"{stem}.json", eic_sat.solve(f"{stem}.json", C), proof).problems
    assert "proves nothing in the centralized model" in problems[-1]


@pytest.mark.parametrize("kind", ["span-chain", "span-cut-sets", "in-a-basis", "coded-refutation"])
def test_the_frozen_samples_still_verify(kind):
    stem = FROZEN / "coded" / kind
    solution, proof = eic_sat.load_solution(f"{stem}.solution.json"), f"{stem}.certificate.json"
    assert solution.to_dict()["format"] == "eic-sat-solution/4"
    assert (
        read(proof)["format"] == "eic-sat-certificate/3" and read(proof)["witness"]["kind"] == kind
    )
    assert eic_sat.verify(f"{stem}.json", solution, proof).optimal


def test_past_the_size_for_vectors_each_tied_set_is_still_solved(tune):
    tune(tuning.Coded, most_blocks=10)
    solution = eic_sat.solve(ARRAY, D, split=6, exact=True, jobs=1)
    assert (solution.length, solution.optimal) == (18, True)


def test_a_long_decoding_is_worked_out_on_demand(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DECODING_ENTRIES", 1)
    data = eic_sat.solve(ARRAY, D, split=2).to_dict()
    assert "receivers" in data and eic_sat.verify(ARRAY, data).valid
    assert len(list(eic_sat.load_solution(io.StringIO(json.dumps(data))).decoding)) == 4
    data["coded"]["c1"] = ["a1"]
    assert "differ on how block 'c1' is coded" in eic_sat.verify(ARRAY, data).problems[0]


@pytest.mark.parametrize("split", [1, 3])
def test_payloads_rebuild_a_lost_disk(split):
    data, solution, sent = contents(ARRAY, 10), eic_sat.solve(ARRAY, split=split), {}
    for node, own in ARRAY.has.items():
        sent |= eic_sat.encode(solution, node, {block: data[block] for block in own})
    sizes = {} if split == 1 else {"sizes": {"b1": 10}}
    assert eic_sat.decode(solution, "a", {}, sent, **sizes) == {b: data[b] for b in ("a1", "a2")}
    with pytest.raises(InstanceError, match="must have one size"):
        eic_sat.encode(solution, "b", {"b1": b"12", "b2": b"123"})


def test_files_rebuild_a_lost_disk_and_say_what_was_not_checked(tmp_path):
    data, solution = contents(ARRAY, 1001), eic_sat.solve(ARRAY, split=2)
    (tmp_path / "plan.json").write_text(json.dumps(solution.to_dict()))

    def command(name, node, *more):
        return run(name, "plan.json", "--node", node, "--blocks", node, *more, cwd=tmp_path)

    for node, own in ARRAY.has.items():
        (tmp_path / node).mkdir()
        for block in own:
            (tmp_path / node / block).write_bytes(data[block])
        assert command("encode", node, "--out", "air").returncode == 0
    done = command("decode", "a", "--messages", "air", "--out", "new")
    assert done.returncode == 0 and "'a1', 'a2' could not be checked" in done.stdout
    assert [(tmp_path / "new" / b).read_bytes() for b in ("a1", "a2")] == [data["a1"], data["a2"]]
    message = sorted((tmp_path / "air").iterdir())[0]
    message.write_bytes(message.read_bytes()[:-1] + bytes([message.read_bytes()[-1] ^ 1]))
    done = command("decode", "a", "--messages", "air", "--out", "again")
    assert done.returncode == 1 and "is damaged" in done.stderr
    for name, size in ("b1", 7), ("b2", 7):
        (tmp_path / "b" / name).write_bytes(bytes(size))
    for node in "bcd":
        assert command("encode", node, "--out", "air", "--force").returncode == 0
    done = command("decode", "a", "--messages", "air", "--out", "uneven")
    assert done.returncode == 1 and "must have one size" in done.stderr


def test_a_study_and_a_picture_take_them():
    def everything(instance, model):
        return [{"blocks": [block]} for _, block in instance.requests]

    instance = loaded(CACHES)
    study = eic_sat.compare([instance], [everything, "uncoded", "ldg"], models=C, jobs=1)
    assert [(row["method"], row["ratio"]) for row in study.rows] == [
        ("uncoded", 2),
        ("everything", 2),
    ]
    figure = eic_sat.draw(instance, eic_sat.solve(instance, C))
    assert "P = A1 + B1" in " ".join(text.get_text() for axes in figure.axes for text in axes.texts)


@pytest.mark.parametrize(
    ("family", "arguments", "model", "optimum"),
    [
        ("small-caches", {"nodes": 5}, C, 20),
        ("evenodd", {"q": 3}, D, 5),
        ("reed-solomon", {"n": 4, "k": 2, "q": 16}, D, 6),
    ],
)
def test_the_families_have_their_known_lengths(family, arguments, model, optimum):
    assert eic_sat.solve(eic_sat.generate(family, **arguments), model, exact=True).length == optimum


@pytest.mark.parametrize(
    "instance", [eic_sat.generate("evenodd", q=5), eic_sat.generate("reed-solomon", n=6, k=4, q=8)]
)
def test_any_two_nodes_of_those_codes_may_be_lost(instance):
    for second in [node for node in instance.nodes if node != "d1"]:
        has, needs = instance.has | {second: ()}, instance.needs | {second: instance.has[second]}
        lost = Instance(has, needs, coded=instance.coded)
        assert eic_sat.solve(lost, method="uncoded").length == sum(map(len, has.values()))


def test_t_can_exceed_the_number_of_blocks(tmp_path):
    pairs = [[a, b] for a in "abcd" for b in "abcd" if a < b]
    instance = Instance(pairs, [["S"]] * 6, coded={"S": list("abcd")})
    solution = eic_sat.solve(instance, T, exact=True, certificate=tmp_path / "proof.json")
    assert (
        solution.length == 6 and eic_sat.verify(instance, solution, tmp_path / "proof.json").optimal
    )
    for length in 5, 6:
        eic_sat.export(instance, path := tmp_path / "question.cnf", model=T, length=length)
        with Solver(name="cadical195", bootstrap_with=CNF(from_file=str(path))) as solver:
            assert solver.solve() == (length == 6)
