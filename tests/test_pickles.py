"""Objects that releases 0.1.0, 0.3.0 and 0.4.0 pickled."""

import dataclasses
import pickle

import pytest

import eic_sat
from running import FROZEN


def test_an_old_instance_solution_and_verdict_still_work():
    instance, solution, verdict = pickle.loads((FROZEN / "objects.pickle").read_bytes())
    assert verdict == eic_sat.verify(instance, solution) and verdict.to_dict()["valid"]
    assert solution == dataclasses.replace(solution) and solution.cover.size == 5
    assert solution.to_dict()["format"] == "eic-sat-solution/1"
    assert eic_sat.solve(instance, resume=solution).length == 4
    assert (
        eic_sat.Instance(instance.has, instance.needs).to_dict()["nodes"]
        == instance.to_dict()["nodes"]
    )


STORED = pickle.loads((FROZEN / "objects-0.3.0.pickle").read_bytes())
SOLVED = {"field": "pairs", "dense field": "pairs", "bytes": "sized"}
SOLVED |= dict.fromkeys(["repair", "cover", "dense", "dense repair"], "ring")


@pytest.mark.parametrize("again", [False, True])
@pytest.mark.parametrize("name", SOLVED)
def test_each_kind_of_old_solution_is_whole(name, again):
    stored = pickle.loads(pickle.dumps(STORED)) if again else STORED
    solution = stored[name]
    assert solution == STORED[name] and eic_sat.verify(stored[SOLVED[name]], solution).valid
    if name in stored["listed"]:
        entries = [((*e[:2], tuple(e[2]), tuple(e[3])), e.coefficients) for e in solution.decoding]
        assert entries == stored["listed"][name]


def test_the_other_old_objects_are_whole():
    instance, error = STORED["instance"], STORED["error"]
    assert instance.has == {"0": ("1", "2"), "1": ("0", "2"), "2": ("0", "1")}
    assert (instance.name, instance.metadata, instance.cost_of("0")) == ("triangle", {"k": 1}, 2)
    assert isinstance(instance.sizes["1"], eic_sat.Unusable) and STORED["ring"].listeners == ("w",)
    assert isinstance(STORED["rate"], eic_sat.Rate) and STORED["rate"].lower == 2
    assert STORED["field"].messages[1].coefficients == (1, 2, 1)
    assert STORED["verdict"].valid and STORED["progress"] == eic_sat.Progress(3, 0.5, None)
    assert (error.recovered, error.missing) == ({"a": b"1"}, ["b"])


def test_placements_coded_blocks_and_arguments_are_whole():
    stored = pickle.loads((FROZEN / "objects-0.4.0.pickle").read_bytes())
    assert stored["sweep"].worst == eic_sat.sweep(stored["placement"]).worst == (0.5, 0.5)
    assert stored["instance"].coded == stored["solution"].coded != {}
    assert eic_sat.verify(stored["instance"], stored["solution"]).valid
    assert stored["solution"].explain().endswith("at least 2.")
    assert stored["rate"].explain().endswith("at least 5/2.")
    assert stored["case"].shrink().instance.nodes in (
        ("0", "1"),
        ("2", "3"),
        ("1", "2"),
        ("0", "3"),
    )
