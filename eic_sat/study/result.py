"""A finished study, for Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from eic_sat.base import html
from eic_sat.base.labels import described
from eic_sat.errors import InstanceError
from eic_sat.problem.words import SummaryText, counted
from eic_sat.study import report
from eic_sat.study.design import Design
from eic_sat.study.rows import Outcome, row
from eic_sat.study.summary import curves_of
from eic_sat.study.worst import Counterexample, Worst

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Study:
    """What `compare` found. A notebook shows its summary.

    Attributes:
        warnings: Remarks on the input, and the first few causes of invalid codes and errors.
    """

    def __init__(
        self,
        design: Design,
        outcomes: Iterable[Outcome],
        sections: list[report.Section],
        warnings: Iterable[str],
        jobs: int | None,
        names: Mapping[int, str],
    ) -> None:
        self._design, self._sections, self._jobs = design, sections, jobs
        self._names = names  # of the user's functions, by their ids
        self._outcomes = sorted(outcomes, key=lambda outcome: outcome.position)
        self.warnings = tuple(warnings)

    def __repr__(self) -> str:
        rows = sum(len(outcome.results) for outcome in self._outcomes)
        return f"<Study of {counted(len(self._outcomes), 'instance')}, with {counted(rows, 'row')}>"

    def _repr_html_(self) -> str:
        return html.view(report.as_html(self._sections), html.remarks(self.warnings))

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """A dict for each instance, model and method, with the columns of the study's table."""
        return [row(o.info, result) for o in self._outcomes for result in o.results]

    def summary(self) -> SummaryText:
        """Sum the study up.

        Returns:
            What the command prints: each method against the optimum, or one instance's rows.
        """
        return SummaryText(report.as_text(self._sections))

    def plot(self, y: str | None = None) -> Figure:
        """Draw each method's ratio to the optimum, and its time. It needs the `plot` extra.

        Args:
            y: "ratio", or "length" for the mean lengths with their spread and the bound. By default
                it is the ratio, unless no optimum was proved.

        Returns:
            A matplotlib figure, with a row of panels for each model.

        Raises:
            InstanceError: No row has a code, or matplotlib is missing.
        """
        from eic_sat.study.plots import study_figure

        rows = ((o.info, result) for o in self._outcomes for result in o.results)
        return study_figure(curves_of(rows, "the study"), y)

    def worst(
        self, method: Any = None, count: int = 3, model: str | None = None
    ) -> list[Counterexample]:
        """The instances on which a method was furthest from the proved optimum.

        Args:
            method: Its name or its function. By default it is your own, or if you gave none, any
                but `exact`.
            count: How many to give at most. Each is solved again, to get its optimal code.
            model: The model to look in. By default it is any.

        Returns:
            The worst first, and of equally bad ones the smallest. It is empty if the method was
                optimal wherever the optimum is known.

        Raises:
            InstanceError: The study has no such method or model.

        Examples:
            >>> study = eic_sat.compare([networkx.complete_graph(n) for n in (2, 3)], ["uncoded"])
            >>> (case,) = study.worst("uncoded", 1, "centralized")
            >>> case.instance.name, case.length, case.solution.length
            ('instances[1]', 3, 1)
        """
        return self._cases(method, count, model, failed=False)

    def failures(
        self, method: Any = None, count: int = 3, model: str | None = None
    ) -> list[Counterexample]:
        """The smallest instances on which a method gave an invalid code or an error.

        Args:
            method: As for `worst`.
            count: How many to give at most.
            model: The model to look in. By default it is any.

        Returns:
            Each with the cause in its `note`, and the best code within the study's time limit.

        Raises:
            InstanceError: The study has no such method or model.
        """
        return self._cases(method, count, model, failed=True)

    def _cases(
        self, method: Any, count: int, model: str | None, failed: bool
    ) -> list[Counterexample]:
        if not isinstance(count, int) or count < 0:
            raise InstanceError(f"count must be a whole number from 0, not {described(count)}")
        name = self._names.get(id(method), getattr(method, "__name__", method))
        steps = self._design.of_interest if method is None else self._design.steps
        chosen = [s for s in steps if name in (None, s.method) and model in (None, s.model)]
        if not chosen and (method, model) != (None, None):
            known = ", ".join(f"{step.method} in {step.model}" for step in steps)
            raise InstanceError(f"the study has no such rows; it has {known}")
        worst = Worst(self._design)
        for outcome in self._outcomes:
            worst.add(outcome)
        return worst.of(chosen, count, failed, self._jobs)
