"""Objects that release 0.1.0 pickled."""

import dataclasses
import pickle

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
