"""GLOP for linear programs with real coefficients.

Its answers are floating point, and it fails on large numbers. Callers scale what they give it,
and turn what they get into exact values before they rely on it.
"""

from typing import Any


class LinearProgram:
    """Minimize the cost of variables from 0 up, subject to rows that have lower bounds."""

    def __init__(self) -> None:
        from ortools.linear_solver import pywraplp

        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._objective, self._infinity = self._solver.Objective(), self._solver.infinity()
        self._variables: list[Any] = []
        self._rows: list[Any] = []

    def row(self, at_least: float) -> int:
        self._rows.append(self._solver.Constraint(at_least, self._infinity))
        return len(self._rows) - 1

    def variable(self, cost: float, coefficients: dict[int, float]) -> int:
        """A new variable, with these coefficients by row."""
        variable = self._solver.NumVar(0, self._infinity, "")
        if cost:
            self._objective.SetCoefficient(variable, cost)
        for row, coefficient in coefficients.items():
            self._rows[row].SetCoefficient(variable, coefficient)
        self._variables.append(variable)
        return len(self._variables) - 1

    def solve(self) -> bool:
        """Whether an optimum was found."""
        return bool(self._solver.Solve() == self._solver.OPTIMAL)

    def values(self) -> list[float]:
        return [max(0.0, variable.solution_value()) for variable in self._variables]

    def multipliers(self) -> list[float]:
        """The dual value of each row."""
        return [max(0.0, row.dual_value()) for row in self._rows]
