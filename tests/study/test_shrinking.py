"""`shrink` and `obstruction` end where no one piece can go."""

import json
import time

import networkx as nx
import pytest

import eic_sat
from eic_sat import Instance, InstanceError, families
from running import run
from samples import MODELS

C, D, T = MODELS


def smaller(instance, needs_only=False):
    sides = {"has": instance.has, "needs": instance.needs}
    for node in instance.nodes:
        for name, side in list(sides.items())[needs_only:]:
            for block in side[node]:
                own = side | {node: [other for other in side[node] if other != block]}
                yield Instance(**sides | {name: own}, coded=instance.coded)
        if not needs_only:
            rest = ({u: row for u, row in side.items() if u != node} for side in sides.values())
            yield Instance(*rest, coded=instance.coded)


def length(instance, model, **options):
    return eic_sat.solve(instance, model, jobs=1, **options or {"exact": True}).length


def nodes_cost_more(instance):
    return length(instance, D) > length(instance, C)


def holds(test, instance):
    try:
        return test(instance)
    except eic_sat.InfeasibleError:
        return False


@pytest.mark.parametrize(
    "given", [families.paley(13), families.evenodd(3), families.coded_shuffle(4, 2)]
)
def test_no_one_piece_of_the_result_can_go(given):
    found = eic_sat.shrink(given, nodes_cost_more)
    assert nodes_cost_more(found) and not found.warnings
    assert all(set(found.has[u]) <= set(given.has[u]) for u in found.nodes)
    assert set(found.requests) <= set(given.requests)
    assert not any(holds(nodes_cost_more, other) for other in smaller(found))


def test_large_steps_come_first():
    tried = []
    found = eic_sat.shrink(
        nx.cycle_graph(500), lambda own: tried.append(own) or ("7", "7") in own.requests
    )
    assert found.requests == (("7", "7"),) and len(tried) < 60


@pytest.mark.parametrize("stop", ["time", "Ctrl-C"])
def test_when_it_is_stopped_it_gives_the_smallest_so_far(stop):
    def test(instance):
        if len(instance.nodes) < 30 and stop == "Ctrl-C":
            raise KeyboardInterrupt
        time.sleep(1.2 * (len(instance.nodes) < 100 and stop == "time"))
        return instance.nodes

    with pytest.warns(UserWarning, match="may not be least"):
        found = eic_sat.shrink(nx.cycle_graph(100), test, time_limit=1)
    assert len(found.nodes) == 50 and "may not be least" in found.warnings[0]


def test_a_test_that_is_false_from_the_start_is_refused():
    with pytest.raises(InstanceError, match="false on the instance itself"):
        eic_sat.shrink(nx.cycle_graph(5), lambda _: False)


@pytest.mark.parametrize("model", MODELS)
def test_an_obstruction_is_as_hard_and_least(model):
    given = families.random_digraph(9, 0.5, 3)
    found, whole = eic_sat.obstruction(given, model, jobs=1), length(given, model)
    assert length(found, model) == whole and len(found.requests) < 9
    assert all(length(other, model) < whole for other in smaller(found, needs_only=True))


def test_the_command_writes_an_instance(tmp_path):
    wheel = json.dumps(Instance.from_graph(nx.wheel_graph(6)).to_dict())
    done = run("obstruction", "-", "--model", C, stdin=wheel)
    assert sorted(json.loads(done.stdout)["nodes"]) == list("12345")
    done = run("obstruction", "-", "--time-limit", 0, "-o", tmp_path / "part.json", stdin=wheel)
    assert done.returncode == 3 and "may not be least" in done.stderr
    assert len(eic_sat.load(tmp_path / "part.json").requests) == 6


def test_a_counterexample_shrinks_to_a_directed_cycle():
    study = eic_sat.compare([families.consecutive(7, 2)], "greedy-cover", models=C)
    case = study.worst()[0].shrink()
    assert len(case.instance.nodes) == case.length == case.optimum + 1
    assert all(len(own) == 1 for own in case.instance.has.values())


def test_a_failure_shrinks_and_stays_the_same_failure(tmp_path):
    (tmp_path / "own.py").write_text(
        "def first(instance, model):\n"
        "    assert instance.nodes\n"
        "    count = len(instance.nodes)\n"
        "    return [{'blocks': [b]} for _, b in instance.requests if 1 / (count < 3)]\n"
    )
    (tmp_path / "ring.json").write_text(json.dumps(families.cycle(7).to_dict()))
    given = "--method", "own.py:first", "--model", C, "--worst", "found", "--shrink"
    assert run("compare", "ring.json", *given, cwd=tmp_path).returncode == 0
    found = eic_sat.load(tmp_path / "found" / "first-centralized-failure-1.json")
    assert (len(found.nodes), len(found.requests), len(found.blocks)) == (3, 1, 1)
