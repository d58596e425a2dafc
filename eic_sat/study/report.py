"""The tables that sum a study up, as text or as HTML."""

import sys
from collections.abc import Sequence
from typing import NamedTuple

from eic_sat.base import html
from eic_sat.base.amounts import Exact
from eic_sat.base.labels import printable
from eic_sat.problem.words import counted
from eic_sat.study.design import Design, Step
from eic_sat.study.rows import ERROR, INFEASIBLE, INVALID, Outcome, Result
from eic_sat.study.summary import UNPROVED, MethodTotals, Summary


class Section(NamedTuple):
    """A line of text, a table, or both. The first row is the header, and an alignment is < or >."""

    title: str
    alignments: str = ""
    rows: Sequence[Sequence[str]] = ()


def as_text(sections: Sequence[Section]) -> str:
    parts = ([title, rows and _table(alignments, rows)] for title, alignments, rows in sections)
    return "\n\n".join("\n".join(str(line) for line in part if line) for part in parts)


def as_html(sections: Sequence[Section]) -> str:
    pieces: list[str] = []
    for title, alignments, rows in sections:
        if rows:
            pieces += (
                html.paragraph("", title),
                html.table(alignments, rows[0], rows[1:], len(rows) - 1),
            )
        else:
            pieces += map(html.paragraph, title.splitlines())
    return "".join(pieces)


def outcome_sections(outcome: Outcome, design: Design) -> list[Section]:
    """Every row of one instance."""
    info, results = outcome.info, outcome.results
    sizes = [(info.nodes, "node"), (info.blocks, "block"), (info.requests, "request")]
    title = ", ".join(counted(count or 0, noun) for count, noun in sizes)
    header = ["model", "method", "length", "lower bound", "ratio", "status", "seconds"]
    notes = [printable(result.note) for result in results if result.note]
    notes += [
        f"The {result.quantity} optimum was not proved within {info.time_limit:g} s a row."
        for result in results
        if design.optimum and result.length is not None and result.optimum is None
    ]
    return [
        Section(f"{printable(info.instance)}: {title}"),
        Section("", "<<>>><>", [header, *map(_result_cells, results)]),
        *[Section("\n".join(dict.fromkeys(notes)))] * bool(notes),
    ]


def summary_sections(summary: Summary, design: Design) -> list[Section]:
    """Each method against the proved optima, then the unproved ones, failures, and the census."""
    totals = [(step, summary.methods[step]) for step in design.steps if step in summary.methods]
    columns = ["model", "method", "instances"]
    tables = [
        Section(
            "Length over the proved optimum",
            "<<>>>>><",
            [[*columns, "mean", "worst", "optimal", "seconds", "worst on"]]
            + [_proved_cells(*pair) for pair in totals if pair[1].proved.count],
        ),
        Section(
            "Length over the lower bound, where the optimum is unproved",
            "<<>>>",
            [[*columns, "mean", "worst"]]
            + [_unproved_cells(*pair) for pair in totals if pair[1].unproved.count],
        ),
        Section(
            "Mean length",
            "<<>>>",
            [[*columns, "length", "seconds"]]
            + [_mean_cells(*pair) for pair in totals if pair[1].solved and not design.optimum],
        ),
        Section(
            "Invalid codes",
            "<<>",
            [columns] + [[*s, f"{t.invalid:,}"] for s, t in totals if t.invalid],
        ),
        Section(
            "Errors", "<<>", [columns] + [[*s, f"{t.errors:,}"] for s, t in totals if t.errors]
        ),
        _census(summary),
    ]
    title = f"{counted(summary.instances, 'instance')}, at most {design.time_limit:g} s a row"
    title += "\nThere is no row: each method returned None, or does not apply." * (
        summary.instances > 0 and not totals
    )
    return [Section(title), *(table for table in tables if len(table.rows) > 1)]


def _result_cells(result: Result) -> list[str]:
    length, bound = ("-" if n is None else _length(n) for n in (result.length, result.lower_bound))
    ratio = "-" if result.ratio is None else f"{result.ratio:.2f}"
    seconds = f"{result.seconds:.3f}"
    return [result.model, result.method, length, bound, ratio, result.status, seconds]


def _length(number: Exact) -> str:
    return f"{number:,}" if isinstance(number, int) else str(number)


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


def _mean_cells(step: Step, totals: MethodTotals) -> list[str]:
    count = totals.solved
    return [*step, f"{count:,}", f"{totals.length / count:,.2f}", f"{totals.seconds / count:.4f}"]


def _census(summary: Summary) -> Section:
    models = sorted(summary.census)
    seen = {verdict for counts in summary.census.values() for verdict in counts}
    verdicts: list[Exact | str] = [*sorted(v for v in seen if not isinstance(v, str))]
    verdicts += [verdict for verdict in (UNPROVED, INFEASIBLE, INVALID, ERROR) if verdict in seen]
    names: dict[Exact | str, str] = {INVALID: "only invalid codes"}
    rows = [
        [names.get(v, str(v)), *(f"{summary.census[model][v]:,}" for model in models)]
        for v in verdicts
    ]
    return Section(
        "Instances by optimal length", "<" + ">" * len(models), [["length", *models], *rows]
    )


def _table(alignments: str, rows: Sequence[Sequence[str]]) -> str:
    from rich import console, table, text

    columns = (table.Column(justify="left" if a == "<" else "right") for a in alignments)
    grid = table.Table.grid(*columns, padding=(0, 2))
    for cells in rows:
        grid.add_row(*map(text.Text, cells))  # a plain string would be read as markup
    # Without both sizes, rich would wrap names to fit a dumb terminal.
    lines = console.Console(width=sys.maxsize, height=len(rows)).render_lines(grid, pad=False)
    return "\n".join("".join(piece.text for piece in line).rstrip() for line in lines)
