"""What is known of the best rate."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from eic_sat.base import html
from eic_sat.problem.argument import FROM_A_FILE, Argument
from eic_sat.problem.solution import Solution, StrategyRow, code_html
from eic_sat.problem.words import SummaryText, rate_verdict

RATE = "rate"  # as a method, and as the objective of a certificate


@dataclass(frozen=True, repr=False)
class Rate:
    """A bracket on the best rate, which is the number of messages counted in whole blocks.

    Attributes:
        lower: No code of any kind has a lower rate.
        proof: What gives that bound, in words.
        solution: A verified code that reaches `upper`.
        warnings: What went wrong on the way.
        seconds: The time of the run.
        stats: A row for each strategy that ran.
    """

    lower: Fraction
    proof: str
    solution: Solution
    warnings: tuple[str, ...] = field(default=(), compare=False)
    seconds: float = field(default=0.0, compare=False)
    stats: Sequence[StrategyRow] = field(default=(), compare=False)
    _argument: Argument | None = field(default=None, compare=False)

    def explain(self) -> SummaryText:
        """Give the argument for the lower end, in sentences and on the instance's labels.

        Returns:
            The text.
        """
        return SummaryText(FROM_A_FILE) if self._argument is None else self._argument.text()

    def __repr__(self) -> str:
        value = f"{self.upper}, optimal" if self.optimal else f"from {self.lower} to {self.upper}"
        return f"<Rate, {self.model}: {value}>"

    def _repr_html_(self) -> str:
        lead, _, rest = rate_verdict(self.lower, self.upper, self.proof).partition(": ")
        verdict = html.paragraph(rest, f"{lead}:")
        return html.view(verdict, code_html(self.solution), html.remarks(self.warnings))

    @property
    def model(self) -> str:
        """The model that it speaks of."""
        return self.solution.model

    @property
    def upper(self) -> Fraction:
        """The rate of `solution`."""
        return self.solution.rate

    @property
    def optimal(self) -> bool:
        """Whether the two ends meet."""
        return self.lower == self.upper

    @property
    def status(self) -> str:
        """The word "optimal", or else "feasible"."""
        return "optimal" if self.optimal else "feasible"

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready values. The rates are strings, such as "5/2" or "3"."""
        return {
            "model": self.model,
            "lower": str(self.lower),
            "upper": str(self.upper),
            "status": self.status,
            "proof": self.proof,
            "solution": self.solution.to_dict(),
        }
