import json
import pickle
import random

import pytest

import eic_sat
from eic_sat.check import binary, disjoint, sums
from eic_sat.check.solutions import verified
from eic_sat.problem.code import Row
from oracle import Oracle, span
from running import FROZEN, INSTANCES, SEPARATION, run
from samples import MODELS, general

INSTANCE = eic_sat.load(SEPARATION)


def stored():
    return json.loads((FROZEN / "solutions" / "decentralized.json").read_text())


@pytest.mark.parametrize("density", [binary.DENSE, *(binary.Density(1, 1, few) for few in (0, 9))])
@pytest.mark.parametrize("model", MODELS)
def test_random_codes_are_judged_as_the_definitions_say(monkeypatch, model, density):
    monkeypatch.setattr(binary, "DENSE", density)
    monkeypatch.setattr(sums, "MANY_MESSAGES", min(8, density.terms))
    rng, verdicts = random.Random(model), set()
    for seed in range(300):
        instance = general(seed % 60)
        oracle, messages, sent = Oracle(instance), [], {}
        for _ in range(rng.randint(2, 9)):
            sender = rng.choice(instance.senders)
            blocks = [block for block in instance.has[sender] if rng.random() < 0.6]
            messages.append({"sender": sender, "blocks": blocks})
            vector = sum(1 << instance.blocks.index(block) for block in blocks)
            sent.setdefault(sender if model == "task" else None, []).append(vector)
        served = frozenset().union(*(oracle.served(span(rows)) for rows in sent.values()))
        verdict = eic_sat.verify(instance, {"model": model, "messages": messages})
        assert len(verdict.problems) == len(oracle.everyone - served)
        verdicts.add(verdict.valid)
    assert verdicts == {True, False}


@pytest.mark.parametrize("model", MODELS)
def test_an_optimal_code_has_no_message_to_spare(model):
    for seed in range(20):
        messages = eic_sat.solve(general(seed), model, exact=True).to_dict()["messages"]
        for index in range(len(messages)):
            fewer = {"model": model, "messages": messages[:index] + messages[index + 1 :]}
            assert not eic_sat.verify(general(seed), fewer).valid


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (["messages", 0, "sender"], "w", "sender 'w' does not hold block 'D4'"),
        (["messages", 0, "sender"], None, "message 0 has no sender"),
        (["messages", 0, "sender"], "q", "'q' is not a node"),
        (["messages", 0, "blocks"], ["D4", "D4"], "lists a block twice"),
        (["messages", 0, "blocks"], ["D9"], "'D9', which is not in the instance"),
        (["messages", 0, "blocks"], ["D1"], "node 'y' for block 'D4'"),
        (["decoding", 0, "side"], ["D3"], "side block 'D3', which the node does not hold"),
        (["decoding", 0, "side"], ["D1", "D1"], "side block twice"),
        (["decoding", 0, "messages"], [-1], "message -1, which does not exist"),
        (["decoding", 0, "block"], "D5", "no such request"),
        (["decoding"], [], "has no decoding entry"),
        (["model"], "task", "a task has one sender"),
        (["length"], 3, "stated length is 3"),
        (["lower_bound"], 5, "exceeds the length"),
        (["lower_bound"], 3, "status is optimal"),
    ],
)
def test_damage_is_named(path, value, cause):
    place = data = stored()
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    assert any(cause in problem for problem in eic_sat.verify(INSTANCE, data).problems)


def test_a_listener_may_not_send():
    instance = eic_sat.load(INSTANCES / "listeners.json")
    messages = [{"sender": "a", "blocks": ["y", "z"]}, {"sender": "sx", "blocks": ["x"]}]
    problems = eic_sat.verify(instance, {"model": "task", "messages": messages}).problems
    assert problems == ("message 0: sender 'a' only listens",)


@pytest.mark.parametrize("path", sorted((FROZEN / "solutions").glob("*")), ids=lambda p: p.stem)
def test_frozen_solutions_open_whole(path):
    solution = eic_sat.load_solution(path)
    assert json.loads(path.read_text()).items() <= solution.to_dict().items()
    name = "triangle" if solution.split > 1 else "paper-separation"
    assert eic_sat.verify(eic_sat.load(INSTANCES / f"{name}.json"), solution).valid


@pytest.mark.parametrize(
    "data",
    [[], {}, {"model": "task"}, {"model": "task", "messages": [3]}, {"format": "x/2"}],
    ids=str,
)
def test_a_malformed_solution_is_bad_input(data):
    with pytest.raises(eic_sat.InstanceError):
        eic_sat.verify(INSTANCE, data)


def test_claims_about_the_bound_are_checked_or_called_unverified(tmp_path):
    ring, proof = eic_sat.load(INSTANCES / "pentagon.json"), tmp_path / "proof.json"
    true = eic_sat.solve(ring, "centralized", exact=True, certificate=proof).to_dict()
    assert "exceeds" in eic_sat.verify(ring, true | {"certified_lower_bound": 99}).problems[0]
    assert eic_sat.verify(ring, true).unverified == ("a certificate establishes 3",)
    assert eic_sat.verify(ring, true, proof).unverified == ()
    false = true | {"all_codes": True}  # halved blocks need only 5/2
    assert eic_sat.verify(ring, false, proof).unverified == ("the bound holds for all codes",)
    (path := tmp_path / "false.json").write_text(json.dumps(false))
    assert "holds for all codes" in run("verify", INSTANCES / "pentagon.json", path).stdout


@pytest.mark.parametrize(
    "falsify",
    [
        lambda data: data["cover"]["cliques"][0].update(sender="nobody"),
        lambda data: data["cover"]["cliques"][0].update(requests=[["ghost", "X"]]),
        lambda data: data["cover"]["cliques"].pop(),
        lambda data: data["cover"].update(size=1),
        lambda data: data.update(partition={"nobody": [["ghost", "X"]]}),
        lambda data: data.update(partition=3),
    ],
)
def test_a_false_cover_or_partition_is_rejected(falsify):
    data = json.loads(json.dumps(eic_sat.solve(INSTANCE, "task", method="cover").to_dict()))
    assert eic_sat.verify(INSTANCE, data).valid
    falsify(data)
    assert not eic_sat.verify(INSTANCE, data).valid


@pytest.mark.parametrize("model", MODELS)
def test_a_code_of_disjoint_messages_is_judged_as_the_definitions_say(monkeypatch, model):
    monkeypatch.setattr(disjoint, "MOST_EAGER", 0)
    rng, verdicts = random.Random(model), set()
    for seed in range(400):
        instance, code = general(seed % 60), []
        numbered = instance.numbered
        left = set(range(len(instance.blocks)))
        for sender in rng.choices(numbered.senders, k=12):
            able = sorted(left.intersection(numbered.held[sender]))
            if blocks := tuple(rng.sample(able, min(len(able), rng.choice([1, 1, 1, 2])))):
                code.append(Row(sender, blocks))
                left.difference_update(blocks)
        oracle = Oracle(instance)
        valid = oracle.served(span([sum(1 << b for b in row.blocks) for row in code]))
        verdicts.add(valid := valid == oracle.everyone)
        if not valid:
            with pytest.raises(eic_sat.InternalError):
                verified(instance, eic_sat.Solution(model, ()), code, False)
            continue
        solution = verified(instance, eic_sat.Solution(model, ()), code, False)
        entries = tuple(solution.decoding)
        assert eic_sat.verify(instance, solution).valid and solution.decoding is not entries
        assert solution.decoding == entries == pickle.loads(pickle.dumps(solution)).decoding
        assert solution.decoding[-1] == entries[-1] and hash(solution.decoding) == hash(entries)
    assert verdicts == {True, False}


def test_a_message_takes_its_coefficients_and_keeps_them_with_its_blocks():
    message = eic_sat.Message("u", ("a", "b", "c"), (2, 0, 1))
    sender, blocks = message
    assert (tuple(blocks), message.coefficients) == (("a", "c"), (2, 1))
    assert eic_sat.Message(sender, blocks) == message != eic_sat.Message("u", ("a", "c"))
    assert eic_sat.Decoding("u", "a", (0, 1), ("b",), (1, 2, 2)).coefficients == (1, 2, 2)
    with pytest.raises(eic_sat.InstanceError, match="one coefficient for each"):
        eic_sat.Message("u", ("a",), (1, 2))
