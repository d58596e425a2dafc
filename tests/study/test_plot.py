import csv
from statistics import fmean

import pytest

from eic_sat import InstanceError
from eic_sat.study.plots import study_figure
from eic_sat.study.rows import InstanceInfo, Result
from eic_sat.study.summary import ModelCurves, read_curves
from running import FROZEN, SEPARATION, run

pytest.importorskip("matplotlib")
TABLE = FROZEN / "study" / "results.csv"


def test_the_frozen_table_plots(tmp_path):
    done = run("plot", TABLE, "-o", tmp_path / "study.svg")
    assert (done.returncode, done.stderr) == (0, "")
    assert "mean length / optimum" in (tmp_path / "study.svg").read_text("utf-8")


def test_the_lines_are_the_means_of_the_table():
    with TABLE.open(encoding="utf-8") as file:
        rows = [r for r in csv.DictReader(file) if (r["model"], r["method"]) == ("task", "uncoded")]
    panels = study_figure(read_curves(str(TABLE), ["task"], ["uncoded"])).axes
    columns = [("n", "ratio"), ("p", "ratio"), ("requests", "seconds")]
    for axes, (x, y) in zip(panels, columns, strict=True):
        usable = [(float(row[x]), float(row[y])) for row in rows if row["length"]]
        (line,) = axes.get_lines()
        assert list(line.get_xdata()) == sorted({at for at, _ in usable})
        means = [fmean(value for at, value in usable if at == place) for place in line.get_xdata()]
        assert list(line.get_ydata()) == pytest.approx(means, abs=1e-6)


def test_unproved_rows_give_lengths_and_no_p_gives_no_panel():
    curves = ModelCurves()
    curves.add(
        InstanceInfo("a", 1, 0, nodes=5, requests=5), Result("task", "exact", "feasible", 4, 3)
    )
    lengths, times = study_figure({"task": curves}).axes
    drawn = [list(line.get_ydata()) for line in lengths.get_lines()]
    assert (drawn[0], drawn[-1], len(times.get_lines())) == ([4], [3], 1)
    curves.add(
        InstanceInfo("b", 1, 0, nodes=5, requests=5),
        Result("task", "exact", "optimal", 3, 3, optimum=3),
    )
    assert "1 unproved" in study_figure({"task": curves}).axes[0].get_title("left")


@pytest.mark.parametrize(
    ("path", "message"),
    [(SEPARATION, "not a table"), ("absent.csv", "cannot read"), (TABLE, "no solved rows")],
)
def test_nothing_to_draw_is_an_error(path, message):
    with pytest.raises(InstanceError, match=message):
        read_curves(str(path), methods=["ldg"])
