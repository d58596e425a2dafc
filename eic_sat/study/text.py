"""A study's results as text for a person."""

from collections.abc import Sequence

from eic_sat.labels import printable
from eic_sat.solution import MODELS
from eic_sat.study.plan import Plan, Step
from eic_sat.study.rows import ERROR, INFEASIBLE, Outcome, Result
from eic_sat.study.summary import UNPROVED, MethodTotals, Summary


def outcome_text(outcome: Outcome) -> str:
    """Every row of one instance."""
    subject, results = outcome
    sizes = [(subject.nodes, "node"), (subject.blocks, "block"), (subject.requests, "request")]
    title = ", ".join(_counted(count or 0, noun) for count, noun in sizes)
    header = ["model", "method", "length", "lower bound", "ratio", "status", "seconds"]
    parts = [
        f"{printable(subject.instance)}: {title}",
        _table("<<>>><>", [header, *map(_result_cells, results)]),
    ]
    notes = [printable(result.note) for result in results if result.note]
    notes += [
        f"The {result.model} optimum was not proved within {subject.time_limit:g} s a row."
        for result in results
        if result.length is not None and result.optimum is None
    ]
    return "\n\n".join(filter(None, [*parts, "\n".join(dict.fromkeys(notes))]))


def summary_text(summary: Summary, plan: Plan) -> str:
    """Each method against the proved optima, then the unproved ones, then the census."""
    totals = [(step, summary.methods[step]) for step in plan.steps if step in summary.methods]
    parts = [f"{_counted(summary.instances, 'instance')}, at most {plan.time_limit:g} s a row"]
    if proved := [_proved_cells(*pair) for pair in totals if pair[1].proved.count]:
        header = ["model", "method", "instances", "mean", "worst", "optimal", "seconds", "worst on"]
        parts.append("Length over the proved optimum\n" + _table("<<>>>>><", [header, *proved]))
    if unproved := [_unproved_cells(*pair) for pair in totals if pair[1].unproved.count]:
        header = ["model", "method", "instances", "mean", "worst"]
        title = "Length over the lower bound, where the optimum is unproved\n"
        parts.append(title + _table("<<>>>", [header, *unproved]))
    if failed := [[*step, f"{total.errors:,}"] for step, total in totals if total.errors]:
        parts.append("Errors\n" + _table("<<>", [["model", "method", "instances"], *failed]))
    if summary.census:
        parts.append("Instances by optimal length\n" + _census_table(summary))
    return "\n\n".join(parts)


def _result_cells(result: Result) -> list[str]:
    length, bound = ("-" if n is None else f"{n:,}" for n in (result.length, result.lower_bound))
    ratio = "-" if result.ratio is None else f"{result.ratio:.2f}"
    seconds = f"{result.seconds:.3f}"
    return [result.model, result.method, length, bound, ratio, result.status, seconds]


def _proved_cells(step: Step, totals: MethodTotals) -> list[str]:
    ratios = totals.proved
    permille = 1000 * totals.optimal // ratios.count  # rounded down, so that 100% means all
    return [
        *step,
        f"{ratios.count:,}",
        f"{ratios.mean:.3f}",
        f"{ratios.worst:.3f}",
        f"{permille / 10:.1f}%",
        f"{totals.seconds / totals.solved:.4f}",
        printable(ratios.worst_instance) if ratios.worst > 1 else "",
    ]


def _unproved_cells(step: Step, totals: MethodTotals) -> list[str]:
    ratios = totals.unproved
    return [*step, f"{ratios.count:,}", f"{ratios.mean:.3f}", f"{ratios.worst:.3f}"]


def _census_table(summary: Summary) -> str:
    models = [model for model in MODELS if model in summary.census]
    seen = {verdict for counts in summary.census.values() for verdict in counts}
    verdicts: list[int | str] = [*sorted(v for v in seen if isinstance(v, int))]
    verdicts += [verdict for verdict in (UNPROVED, INFEASIBLE, ERROR) if verdict in seen]
    rows = [[str(v), *(f"{summary.census[model][v]:,}" for model in models)] for v in verdicts]
    return _table("<" + ">" * len(models), [["length", *models], *rows])


def _table(alignments: str, rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "  ".join(f"{{:{a}{width}}}" for a, width in zip(alignments, widths, strict=True))
    return "\n".join(layout.format(*row).rstrip() for row in rows)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
