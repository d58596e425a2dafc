import pytest

from eic_sat.study.design import Design, Step
from eic_sat.study.display import progress_line
from eic_sat.study.report import as_text, summary_sections
from eic_sat.study.rows import InstanceInfo, Outcome, Result
from eic_sat.study.run import _MOST_WAITING, Job, OrderedOutput
from eic_sat.study.summary import Summary

STEP = Step("task", "cover")
PLAN = Design((STEP,), 1)


def test_a_bound_and_a_code_from_different_methods_prove_the_optimum():
    bound = Result("task", "exact", "feasible", 6, 5)
    code = Result("task", "cover", "feasible", 5, 1)
    other_model = Result("centralized", "exact", "optimal", 5, 5, 5)
    assert code.informed([bound]) == Result("task", "cover", "optimal", 5, 5, 5)
    assert bound.informed([code]).ratio == 1.2
    assert bound.informed([other_model]) == bound


def test_unproved_optima_are_kept_apart():
    summary = Summary()
    results = {
        "best": Result(*STEP, "optimal", 4, 4, 4),
        "worst": Result(*STEP, "feasible", 6, 4, 4),
        "empty": Result(*STEP, "optimal", 0, 0, 0),
        "open": Result(*STEP, "feasible", 9, 3),
        "orphan": Result(*STEP, "infeasible"),
        "broken": Result(*STEP, "error"),
    }
    for name, result in results.items():
        summary.add(Outcome(InstanceInfo(name, 1, 0), [result]))
    assert summary.census == {"task": {0: 1, 4: 2, "unproved": 1, "infeasible": 1, "error": 1}}
    printed = [
        " ".join(line.split()) for line in as_text(summary_sections(summary, PLAN)).splitlines()
    ]
    assert "task cover 3 1.167 1.500 66.6% 0.0000 worst" in printed
    assert "task cover 1 3.000 3.000" in printed
    assert "task cover 1" in printed


def test_finished_instances_do_not_pile_up_behind_a_slow_one():
    outcomes = []
    output = OrderedOutput(PLAN, None, outcomes.append)
    output.add(Job(0, InstanceInfo("slow", 1, 0), [STEP], []))
    for index in range(1, _MOST_WAITING + 1):
        assert not outcomes
        output.add(Job(index, InstanceInfo("quick", 1, 0), [], []))
        output.advance()
    assert len(outcomes) == _MOST_WAITING


@pytest.mark.parametrize(
    ("total", "line"),
    [
        (None, "1,000 instances in 33:20, 0.5 a second"),
        (4000, "[######------------------] 1,000 of 4,000 in 33:20, about 1:40:00 left"),
        (900, "[########################] 1,000 of 1,000 in 33:20"),
    ],
)
def test_progress(total, line):
    assert progress_line(1000, total, 2000) == line


@pytest.mark.parametrize("name", ["[bold]x[/] :smile: [/no]", "1e3", "007", "wide " * 100 + "end"])
def test_a_name_in_a_table_is_inert_text(name, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "dumb")
    monkeypatch.setenv("COLUMNS", "20")
    summary = Summary()
    summary.add(Outcome(InstanceInfo(name, 1, 0), [Result(*STEP, "feasible", 6, 4, 4)]))
    assert as_text(summary_sections(summary, PLAN)).splitlines()[3:5] == [
        "model  method  instances   mean  worst  optimal  seconds  worst on",
        f"task   cover           1  1.500  1.500     0.0%   0.0000  {name}",
    ]
