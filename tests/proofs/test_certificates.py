import base64
import json
import random
import zlib
from functools import partial

import pytest

import eic_sat
from certifying import KINDS, STORED, VARIANTS, certified_bound, stored, strongest, witnessed
from eic_sat import Instance, families
from eic_sat.base import limits
from eic_sat.problem.structure import components
from eic_sat.proofs import drat, logs
from eic_sat.proofs.certificate import fingerprint, sealed
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.scope import Rejected, Scope
from running import INSTANCES, run
from samples import MODELS, general, optimum


@pytest.fixture
def path(tmp_path):
    return tmp_path / "certificate.json"


@pytest.mark.parametrize("model", MODELS)
def test_every_small_optimum_is_certified(model, path):
    for seed in range(90):
        instance = general(seed)
        path.write_text(strongest(instance, model, optimum(instance, model)))
        assert certified_bound(instance, path, model, 1) == optimum(instance, model), seed


@pytest.mark.parametrize("model", MODELS)
def test_nothing_above_the_optimum_can_be_certified(model):
    for seed in range(40):
        best = optimum(general(seed), model)
        assert json.loads(strongest(general(seed), model, best + 1))["lower_bound"] == best


@pytest.mark.parametrize("kind", KINDS)
def test_frozen_certificates_check_in_any_order_of_the_instance(kind):
    instance, solution, content = stored(kind)
    assert content["witness"]["kind"] == VARIANTS.get(kind, kind)
    reordered = Instance(
        dict(reversed(instance.has.items())),
        instance.needs,
        listeners=instance.listeners,
        blocks=instance.blocks[::-1],
    )
    for version in (instance, reordered):
        assert eic_sat.verify(version, solution, STORED / kind / "certificate.json").optimal


@pytest.mark.parametrize("kind", KINDS)
def test_damage_and_truncation_are_caught(kind, path):
    instance, solution, _ = stored(kind)
    whole, rng = (STORED / kind / "certificate.json").read_bytes(), random.Random(0)
    for place in rng.sample(range(len(whole)), 60):
        flipped = whole[:place] + bytes([whole[place] ^ 1 << rng.randrange(8)]) + whole[place + 1 :]
        for damaged in (whole[:place], flipped):
            path.write_bytes(damaged)
            verdict = eic_sat.verify(instance, solution, path)
            assert not verdict.valid and verdict.certified_lower_bound is None


@pytest.mark.parametrize("kind", KINDS)
def test_a_witness_does_not_carry_over_to_an_easier_instance(kind, path):
    """The forger has mended the fingerprint and the checksum, so only the premises can object."""
    instance, solution, content = stored(kind)
    has = {u: [b for b in instance.blocks if b not in instance.needs[u]] for u in instance.nodes}
    easier = Instance({**has, "extra": instance.blocks}, instance.needs)
    assert eic_sat.solve(easier, solution.model, exact=True).length < solution.length
    path.write_text(sealed(content))
    with pytest.raises(Rejected, match="another instance"):
        certified_bound(easier, path)
    path.write_text(sealed({**content, "instance": fingerprint(easier)}))
    with pytest.raises(Rejected):
        certified_bound(easier, path)


def mutated(value, rng):
    """One change somewhere inside."""
    if isinstance(value, dict) and value and rng.random() < 0.95:
        key = rng.choice(list(value))
        return {**value, key: mutated(value[key], rng)}
    if isinstance(value, list) and value and rng.random() < 0.95:
        index = rng.randrange(len(value))
        inner = [*value[:index], mutated(value[index], rng), *value[index + 1 :]]
        return rng.choice([inner, inner, value[::-1], value[1:], [*value, value[index]]])
    if isinstance(value, int):
        return rng.choice([value + 1, value + 1, 2 * value, -value, 0, 10**30])
    return rng.choice([None, [], {}, 3, "n1", "1", *KINDS])


@pytest.mark.parametrize("kind", KINDS)
def test_no_tampering_raises_the_bound_or_crashes_the_checker(kind, path):
    instance, solution, content = stored(kind)
    rng = random.Random(kind)
    for _ in range(80):
        witness = mutated(content["witness"], rng)
        path.write_text(sealed({**content, "witness": witness, "lower_bound": solution.length + 1}))
        with pytest.raises(Rejected):
            certified_bound(instance, path)


def packed(proof):
    return logs.packed([proof])


def halved(witness):
    proof = zlib.decompress(base64.b64decode(witness["proof"]))
    return {"proof": packed(proof[: proof.find(0, len(proof) // 50) + 1])}


@pytest.mark.parametrize(
    ("kind", "change", "cause"),
    [
        ("chain", lambda w: {"requests": w["requests"][::-1]}, "an earlier node holds"),
        ("chain", lambda w: {"kind": "counting"}, "proves nothing in the centralized"),
        ("parts", lambda w: {"parts": w["parts"][::-1]}, "leads to a later part"),
        ("parts", lambda w: {"parts": w["parts"][:1] * 2}, "share a block"),
        ("cut-sets", lambda w: {"cuts": [{**w["cuts"][0], "numerator": -1}]}, "negative"),
        ("centralized-refutation", lambda w: {"chain": w["requests"]}, "chain"),
        ("centralized-refutation", lambda w: {"length": w["length"] + 1}, "fails"),
        ("centralized-refutation", lambda w: {"length": 99}, "out of range"),
        ("centralized-refutation", lambda w: {"proof": packed(b"a\x00")}, "fails"),
        ("centralized-refutation", lambda w: {"proof": packed(b"a\xff\xff\x7f\x00")}, "variable"),
        ("decentralized-refutation", halved, "never derives"),
        (
            "decentralized-refutation",
            lambda w: {"lacked": dict.fromkeys(w["lacked"], w["chain"])},
            "said to lack",
        ),
        ("cubes", lambda w: {"cubes": w["cubes"][1:]}, "leave something out"),
        ("cubes", lambda w: {"cubes": [{**w["cubes"][0], "assumed": []}]}, "fails"),
        ("cubes", lambda w: {"cubes": [{**w["cubes"][0], "assumed": [0]}]}, "malformed"),
        ("cubes", lambda w: {"nodes": w["nodes"][1:]}, "is not listed"),
        ("cubes", lambda w: {"nodes": w["nodes"] * 2}, "listed twice"),
        ("cubes", lambda w: {"requests": w["requests"][::-1]}, "fails"),
        ("cases", lambda w: {"cubes": w["cubes"][:-1]}, "leave something out"),
        ("cases", lambda w: {"automorphisms": [[b for _, b in w["requests"]]]}, "symmetry"),
        ("automorphisms", lambda w: {"automorphisms": [w["automorphisms"][0][1:]]}, "symmetry"),
        ("automorphisms", lambda w: {"automorphisms": [w["automorphisms"][0][::-1]]}, "symmetry"),
        ("elimination-refutation", lambda w: {"orders": []}, "from 1 to"),
        ("elimination-refutation", lambda w: {"orders": [w["requests"]]}, "in a chain"),
        ("elimination-refutation", lambda w: {"length": w["length"] + 1}, "fails"),
        ("group-prices", lambda w: {"cuts": []}, "but establishes"),
        ("group-cases", lambda w: {"cuts": []}, "leave out|worth"),
        ("group-cases", lambda w: {"cases": w["cases"][1:]}, "leave out"),
        ("group-cases", lambda w: {"cases": [[w["cases"][0][0]]]}, "no pair"),
        ("group-cases", lambda w: {"worth": w["worth"] // 2}, "more than the worth"),
        ("assignment-refutation", lambda w: {"cuts": []}, "fails"),
        (
            "assignment-refutation",
            lambda w: {"cuts": [{**cut, "requests": cut["requests"][1:]} for cut in w["cuts"]]},
            "in question",
        ),
    ],
)
def test_each_premise_is_checked(kind, change, cause, path):
    instance, _, content = stored(kind)
    content["witness"] |= change(content["witness"])
    path.write_text(sealed(content))
    with pytest.raises(Rejected, match=cause):
        certified_bound(instance, path)


def test_d_is_not_summed_over_parts_that_share_a_node():
    instance = eic_sat.load(INSTANCES / "components-interact.json")
    scope = Scope.of(instance, "decentralized")
    parts = [
        {"blocks": scope.blocks.listed(blocks), "witness": {"kind": "counting"}}
        for blocks, _ in components(scope.problem)
    ]
    with pytest.raises(Rejected, match="proves nothing in the centralized"):
        witnessed(instance, {"kind": "parts", "parts": parts}, "decentralized")


@pytest.fixture(params=["python", "rust"])
def engine(request):
    if request.param == "rust":
        pytest.importorskip("cdclkit_native")
    return partial(drat.check, tell=lambda share: None, native=request.param == "rust")


def test_both_engines_accept_a_proof_and_refuse_half_of_it(engine, path):
    def refuter(formula, log):
        engine(formula, logs.Refuter().drat(log))

    instance, solution, content = stored("decentralized-refutation")
    path.write_text(sealed(content))
    assert certified_bound(instance, path, None, None, None, refuter) == solution.length
    content["witness"] |= halved(content["witness"])
    path.write_text(sealed(content))
    with pytest.raises(Rejected, match="fails"):
        certified_bound(instance, path, None, None, None, refuter)


def test_deleting_clauses_cannot_forge_a_refutation(engine):
    """Delete all about a variable, imply it, delete the reason, then claim its negation by RAT."""
    formula = Formula()
    a, b = formula.new(), formula.new()
    formula.add(a, b)
    steps = [("d", [a, b]), ("a", [a, -1]), ("d", [a, -1]), ("a", [-a]), ("a", [])]
    proof = b"".join(k.encode() + bytes([*(2 * abs(x) + (x < 0) for x in c), 0]) for k, c in steps)
    with pytest.raises(ValueError):
        engine(formula, proof)


def test_a_bound_for_t_says_nothing_of_d_or_of_another_split():
    instance, *_ = stored("group-prices")
    for model, split, cause in (("decentralized", 1, "for the model"), ("task", 2, "split")):
        with pytest.raises(Rejected, match=cause):
            certified_bound(instance, STORED / "group-prices" / "certificate.json", model, split)


def test_a_proof_is_measured_before_it_is_unpacked(path, monkeypatch):
    instance, _, content = stored("centralized-refutation")
    content["witness"]["proof"] = packed(bytes(2**24))
    path.write_text(sealed(content))
    monkeypatch.setattr(limits, "MAX_PROOF_BYTES", 2**20)
    with pytest.raises(eic_sat.InstanceError, match="too many bytes of proof"):
        certified_bound(instance, path)


@pytest.mark.parametrize("model", MODELS)
def test_later_components_and_unneeded_blocks_keep_their_names(model, path):
    instance, *_ = stored("parts")
    has = {node: ["!unneeded", *blocks] for node, blocks in instance.has.items()}
    padded = Instance(has, instance.needs)
    solution = eic_sat.solve(padded, model, exact=True, certificate=path)
    assert not solution.warnings and eic_sat.verify(padded, solution, path).optimal


def test_a_split_solution_is_certified(path):
    solution = eic_sat.solve(
        families.cycle(5), "centralized", exact=True, split=2, certificate=path
    )
    assert eic_sat.verify(families.cycle(5), solution, path).certified_lower_bound == 5


def test_both_commands_say_when_the_certified_bound_is_weaker(tmp_path, path):
    source, result = tmp_path / "hard.json", tmp_path / "solution.json"
    source.write_text(json.dumps(families.random_digraph(90, 0.5, 0).to_dict()))
    options = "--model", "centralized", "--certificate", path, "-o", result
    solved = run("solve", source, "--method", "greedy-cover", *options)
    bound = json.loads(path.read_text())["lower_bound"]
    assert solved.returncode == 0 and f"establishes at least {bound}" in solved.stdout
    checked = run("verify", source, result, "--certificate", path)
    assert checked.returncode == 0 and f"establishes only {bound}" in checked.stdout
    path.write_text(path.read_text()[:-9])
    assert run("verify", source, result, "--certificate", path).returncode == 1
