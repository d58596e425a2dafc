"""A finished sweep: its rows, the worst and the mean rate, and their text and tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import sqrt
from typing import TYPE_CHECKING, Any

from eic_sat.base import html
from eic_sat.base.labels import printable
from eic_sat.formats import latex
from eic_sat.problem.placement import Placement
from eic_sat.problem.words import SummaryText, counted, over_field
from eic_sat.study import report
from eic_sat.study.rows import INFEASIBLE, OPTIMAL
from eic_sat.study.sweeps.plot import Point, rate_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Row = dict[str, Any]
Ends = tuple[Fraction | None, Fraction | None]
UNSOLVED = "unsolved"  # the status of a row that Ctrl-C left


class Sweep:
    """What `sweep` found. A notebook shows it as a table. A rate is a length, counted in files.

    Attributes:
        placement: The placement.
        model: The model.
        field: The size of the field.
        rows: A dict for each class of equivalent demands. It has one `demand`, as a list of files
            in the order of the nodes, the class's `count`, and the `length`, `lower_bound` and
            `status` of that demand. `uncoded` is the length without coding, and `all_codes` says
            whether the bound holds for all codes. In a sample, `count` is how often it was drawn.
        sampled: Whether there were too many classes, so that `rows` is a sample.
        warnings: What went wrong on the way.
    """

    def __init__(
        self,
        placement: Placement,
        model: str,
        field: int,
        rows: Iterable[Row],
        sampled: bool,
        warnings: Iterable[str] = (),
    ) -> None:
        self.placement, self.model, self.field = placement, model, field
        self.rows, self.sampled, self.warnings = list(rows), sampled, tuple(warnings)

    @property
    def memory(self) -> Fraction:
        """The placement's largest cache, in files."""
        return self.placement.memory

    @property
    def worst(self) -> Ends | None:
        """A lower and an upper bound on the worst rate, or None if some demand is infeasible."""
        if not self._is_feasible:
            return None
        lower, upper = self._worst(self.rows, "lower_bound"), self._worst(self.rows, "length")
        return lower, upper if self._is_whole else None

    @property
    def average(self) -> Ends | None:
        """The same for the mean rate over all demands, equally likely."""
        if not self._is_feasible:
            return None
        if not self._is_whole:
            return None, None
        return self._mean(self.rows, "lower_bound"), self._mean(self.rows, "length")

    @property
    def _is_feasible(self) -> bool:
        return all(row["status"] != INFEASIBLE for row in self.rows)

    @property
    def _is_whole(self) -> bool:
        return not self.sampled and all(row["length"] is not None for row in self.rows)

    def _worst(self, rows: Sequence[Row], key: str) -> Fraction:
        return Fraction(
            max([row[key] or 0 for row in rows], default=0), self.placement.blocks_a_file
        )

    def _mean(self, rows: Sequence[Row], key: str) -> Fraction:
        total = sum(row["count"] * row[key] for row in rows)
        return Fraction(total, sum(row["count"] for row in rows) * self.placement.blocks_a_file)

    def to_dict(self) -> dict[str, Any]:
        """What `sweep --format json` prints. The fractions are strings, such as "5/2"."""
        named = {} if self.placement.name is None else {"name": self.placement.name}
        worst, average = (
            ends and [None if end is None else str(end) for end in ends]
            for ends in (self.worst, self.average)
        )
        data = {"model": self.model, "field": self.field, "memory": str(self.memory)}
        rates = {"worst": worst, "average": average, "sampled": self.sampled}
        return named | data | rates | {"rows": self.rows}

    def summary(self) -> SummaryText:
        """Sum the sweep up.

        Returns:
            What the command prints: the rates by the number of distinct files, and over all.
        """
        return SummaryText(report.as_text(self._sections()))

    def to_latex(self) -> str:
        """The summary for a paper.

        Returns:
            A fragment of LaTeX that needs only amsmath.
        """
        return "\n\n".join(
            latex.table(alignments, rows) if rows else latex.paragraphs(title.splitlines())
            for title, alignments, rows in self._sections()
        )

    def plot(self, *others: Sweep) -> Figure:
        """Draw the rates against the memory. It needs the `plot` extra.

        Args:
            *others: More sweeps, to draw beside this one.

        Returns:
            A matplotlib figure, with a panel for the worst rate and one for the mean.

        Raises:
            InstanceError: No sweep has a rate, or matplotlib is missing.
        """
        return rate_figure([point for own in (self, *others) if (point := own._point())])

    def _point(self) -> Point | None:
        if not self._is_feasible or not (rows := [r for r in self.rows if r["length"] is not None]):
            return None
        keys = "lower_bound", "length", "uncoded"
        worst, mean = ([rate(rows, key) for key in keys] for rate in (self._worst, self._mean))
        return Point(self.placement, self.model, worst, mean, self._is_whole)

    def __repr__(self) -> str:
        if self.worst is None or self.average is None:
            return f"<Sweep, {self.model}: some demand is infeasible>"
        mean = "only estimated" if None in self.average else _span(*self.average)
        return f"<Sweep, {self.model}: worst rate {_span(*self.worst)}, mean rate {mean}>"

    def _repr_html_(self) -> str:
        return html.view(report.as_html(self._sections()), html.remarks(self.warnings))

    def _sections(self) -> list[report.Section]:
        placement, groups = self.placement, dict[int, list[Row]]()
        for row in self.rows:
            groups.setdefault(len(set(row["demand"])), []).append(row)
        name = "" if placement.name is None else f"{printable(str(placement.name))}: "
        files, nodes, classes = len(placement.files), len(placement.nodes), len(self.rows)
        demands = f"{files**nodes:,}" if files**nodes < 10**18 else f"{files}^{nodes}"
        size = (
            f"The {demands} demands fall into too many classes, so this is a sample of "
            f"{sum(row['count'] for row in self.rows):,} of them."
            if self.sampled
            else f"The {demands} demands fall into {classes:,} class{'es' * (classes != 1)}."
        )
        header = ["distinct files", "drawn" if self.sampled else "demands", "classes", "proved"]
        rates = ["worst drawn", "sample mean"] if self.sampled else ["worst rate", "mean rate"]
        table = [header + rates]
        table += ([str(distinct), *self._cells(groups[distinct])] for distinct in sorted(groups))
        return [
            report.Section(
                f"{name}{placement.describe()}; {self.model} model{over_field(self.field)}\n{size}"
            ),
            report.Section("", ">>>>>>", table),
            report.Section("\n".join(self._verdict())),
        ]

    def _cells(self, rows: Sequence[Row]) -> list[str]:
        proved = sum(row["status"] == OPTIMAL for row in rows)
        counts = [f"{n:,}" for n in (sum(row["count"] for row in rows), len(rows), proved)]
        if lacking := {row["status"] for row in rows if row["length"] is None}:
            return [*counts, *[INFEASIBLE if INFEASIBLE in lacking else min(lacking)] * 2]
        rates = self._worst, self._mean
        return counts + [_span(rate(rows, "lower_bound"), rate(rows, "length")) for rate in rates]

    def _verdict(self) -> list[str]:
        if self.worst is None or self.average is None:
            failed = [row for row in self.rows if row["status"] == INFEASIBLE]
            count = counted(sum(row["count"] for row in failed), "demand")
            return [
                f"The nodes cannot serve {count}{' of the sample' * self.sampled}, such as "
                f"{_named(failed[0])}. So there is no worst rate, and no mean."
            ]
        if not (solved := [row for row in self.rows if row["length"] is not None]):
            return ["No demand was solved."]
        top = max(reversed(solved), key=lambda row: (row["length"], row["lower_bound"]))
        lines = [
            f"Worst rate: {_span(*self.worst)}. The longest code is for the demand {_named(top)}."
        ]
        if self._is_whole:
            lines.append(f"Mean rate: {_span(*self.average)}{_roughly(*self.average)}.")
            plain = self._worst(solved, "uncoded"), self._mean(solved, "uncoded")
            lines.append("Uncoded delivery takes {} at worst, and {} in the mean.".format(*plain))
        elif len(solved) == len(self.rows):
            lines.append(
                f"Mean rate: not known. An estimate from the sample is {self._estimate()}."
            )
        else:
            lines.append(
                f"Mean rate: not known, as {len(self.rows) - len(solved):,} rows have no code."
            )
        return [*lines, self._reach(solved)]

    def _estimate(self) -> str:
        mean, size = self._mean(self.rows, "length"), self.placement.blocks_a_file
        draws = sum(row["count"] for row in self.rows)
        squares = sum(
            row["count"] * (Fraction(row["length"], size) - mean) ** 2 for row in self.rows
        )
        error = sqrt(squares / max(1, draws - 1) / draws)
        spread = f", with a standard error of {error:.3f}" if squares else ", which are all alike"
        return f"{float(mean):.3f} for the codes found{spread}"

    def _reach(self, solved: Sequence[Row]) -> str:
        """Which codes the lower bounds speak of."""
        if not (linear := [row for row in solved if not row["all_codes"]]):
            sums = f", with its sums over GF({self.field})" * bool(self.placement.coded)
            return f"For this placement{sums}, every lower bound holds for all codes, at any split."
        general = self._worst([row for row in solved if row["all_codes"]], "lower_bound")
        worst = "does" if general < self._worst(solved, "lower_bound") else "does not"
        return (
            f"In {len(linear):,} of the {counted(len(solved), 'row')}, such as "
            f"{_named(linear[0])}, the lower bound holds only for linear codes over "
            f"GF({self.field}) at this split. The bound on the mean rests on those, and that on "
            f"the worst rate {worst}{' too' * (worst == 'does')}."
        )


def _span(lower: Fraction | None, upper: Fraction | None) -> str:
    if upper is None:
        return f"at least {lower}"
    return str(upper) if lower == upper else f"from {lower} to {upper}"


def _roughly(lower: Fraction | None, upper: Fraction | None) -> str:
    if lower is None or upper is None or max(lower.denominator, upper.denominator) <= 100:
        return ""
    return f", or about {float(lower):.4f}" + f" to {float(upper):.4f}" * (lower != upper)


def _named(row: Row) -> str:
    return ",".join(map(printable, row["demand"]))
