"""GLOP and PDLP for linear programs with real coefficients.

They answer in floating point, and fail on large numbers. Callers scale what they give them,
and turn what they get into exact values before they rely on it.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from eic_sat.search.engines.linear import or_tools, require_optimum, solve_lp

_DUAL_SIMPLEX = "solve_dual_problem:NEVER_DO use_dual_simplex:true"
_ROUGHLY = (
    "termination_criteria { simple_optimality_criteria "
    "{ eps_optimal_absolute: 1e-4 eps_optimal_relative: 1e-4 } }"
)


class LinearProgram:
    """Minimize the cost of variables from 0 up, subject to rows that have lower bounds."""

    def __init__(self) -> None:
        self._solver = or_tools().Solver.CreateSolver("GLOP")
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

    def solve(self) -> None:
        solve_lp(self._solver)

    def values(self) -> list[float]:
        return [max(0.0, variable.solution_value()) for variable in self._variables]

    def multipliers(self) -> list[float]:
        """The dual value of each row."""
        return [max(0.0, row.dual_value()) for row in self._rows]


class Minimum(NamedTuple):
    value: float
    multipliers: Sequence[float]  # by row
    reduced_costs: Sequence[float]


class BoxedProgram(NamedTuple):
    """Minimize the cost of variables between their bounds, with no row below 0."""

    costs: Sequence[float]
    lower: Sequence[float]
    upper: Sequence[float]

    def vertex(self, rows: Iterable[Mapping[int, int]]) -> Minimum:
        return self._solve(rows, "GLOP", _DUAL_SIMPLEX)

    def estimate(self, rows: Iterable[Mapping[int, int]]) -> Minimum:
        """Roughly, by a first-order method. On large programs it is many times as quick."""
        return self._solve(rows, "PDLP", _ROUGHLY)

    def _solve(self, rows: Iterable[Mapping[int, int]], solver: str, options: str) -> Minimum:
        pywraplp = or_tools()
        from ortools.linear_solver import linear_solver_pb2

        request = linear_solver_pb2.MPModelRequest(solver_specific_parameters=options)
        request.solver_type = getattr(request, f"{solver}_LINEAR_PROGRAMMING")
        for cost, least, most in zip(*self, strict=True):
            request.model.variable.add(
                objective_coefficient=cost, lower_bound=least, upper_bound=most
            )
        for row in rows:
            request.model.constraint.add(lower_bound=0, var_index=row, coefficient=row.values())
        answer = linear_solver_pb2.MPSolutionResponse()
        pywraplp.Solver.SolveWithProto(request, answer)
        require_optimum(answer.status == linear_solver_pb2.MPSOLVER_OPTIMAL)
        return Minimum(answer.objective_value, list(answer.dual_value), list(answer.reduced_cost))
