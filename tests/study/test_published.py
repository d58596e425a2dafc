"""Studies without an optimum, split codes of a user's own, and how failures are counted."""

from fractions import Fraction

import networkx as nx
import pytest

import eic_sat
from eic_sat import families
from running import run
from samples import MODELS

C, D, T = MODELS


def test_without_the_optimum_only_the_methods_run_and_lengths_are_drawn(tmp_path):
    instances = [families.random_digraph(n, 0.2, seed) for n in (60, 80) for seed in range(2)]
    table = tmp_path / "rows.csv"
    study = eic_sat.compare(
        instances, ["ldg", "matching"], models=C, optimum=False, csv=table, time_limit=600, jobs=1
    )
    assert all(
        row["optimum"] is None and 0 < row["lower_bound"] < row["length"] for row in study.rows
    )
    assert "Mean length" in study.summary()
    lines = {line.get_label(): list(line.get_ydata()) for line in study.plot().axes[0].lines}
    lengths = [row["length"] for row in study.rows if row["method"] == "ldg"]
    assert lines["ldg"] == [sum(lengths[:2]) / 2, sum(lengths[2:]) / 2]
    assert lines["lower bound"] < lines["ldg"]
    with pytest.raises(eic_sat.InstanceError, match="no optimum was proved"):
        study.plot(y="ratio")
    assert run("plot", table, "--y", "length", "-o", tmp_path / "lengths.svg").returncode == 0


def test_rows_without_an_optimum_are_not_taken_up_by_a_study_with_one(tmp_path):
    given = {"methods": "uncoded", "models": C, "csv": tmp_path / "rows.csv"}
    for optimum, found in (False, None), (True, 3):
        (row,) = eic_sat.compare([nx.cycle_graph(5)], **given, optimum=optimum).rows
        assert row["optimum"] == found


def test_a_split_code_is_compared_by_its_rate(tmp_path):
    def halves(instance, model):
        return eic_sat.cover(instance, model, fractional=True)

    for _ in "computed", "resumed":
        study = eic_sat.compare(
            [nx.cycle_graph(5)], [halves, "exact"], models=C, csv=tmp_path / "rows.csv"
        )
        exact, own = study.rows
        assert (Fraction(own["length"]), own["optimum"], own["status"]) == (2.5, 3, "feasible")
        assert (
            own["ratio"] == round(5 / 6, 6) and own["lower_bound"] <= 2.5 and exact["length"] == 3
        )


def test_an_invalid_code_is_not_counted_as_an_error():
    study = eic_sat.compare([nx.cycle_graph(4), nx.cycle_graph(5)], lambda *_: [], models=C, jobs=1)
    assert "invalid" in study.summary().splitlines()[-1] and "error" not in study.summary().lower()
