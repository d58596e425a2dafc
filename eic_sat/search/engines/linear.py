"""CP-SAT for integer programs and GLOP for covering LPs.

Both are reached through OR-Tools' linear solver interface, which imports in a tenth of the time
that `cp_model` takes.
"""

import sys
from collections.abc import Iterable, Sequence
from math import ceil
from typing import Any, NamedTuple

from eic_sat.errors import LibraryClashError
from eic_sat.search.encodings.program import Column, Program

# Presolve is off because it is reported to call feasible models infeasible in OR-Tools 9.15.
_CP_SAT = (
    "num_workers:1 catch_sigint_signal:false cp_model_presolve:false mip_presolve_level:0 "
    "symmetry_level:0 linearization_level:2 "
)


class Outcome(NamedTuple):
    """The best values found, if any, and a proved bound on the cost: None when infeasible."""

    values: list[int] | None
    bound: int | None


def or_tools() -> Any:
    """OR-Tools' linear solver interface. Its library clashes with that of some highspy releases."""
    try:
        from ortools.linear_solver import pywraplp
    except ImportError as error:
        if "highspy" not in sys.modules:
            raise
        raise LibraryClashError(
            "OR-Tools cannot be loaded after highspy 1.15; install highspy 1.16.1 or later"
        ) from error
    return pywraplp


def solve_lp(solver: Any) -> None:
    """Like every LP here, it raises FloatingPointError unless it reaches an optimum."""
    require_optimum(solver.Solve() == solver.OPTIMAL)


def require_optimum(reached: bool) -> None:
    if not reached:
        raise FloatingPointError("the LP solver failed")


def _load(program: Program, name: str) -> tuple[Any, list[Any], list[Any]]:
    solver = or_tools().Solver.CreateSolver(name)
    variables = [solver.Var(0, upper, name == "CP_SAT", "") for upper in program.upper]
    objective = solver.Objective()
    for variable, cost in zip(variables, program.cost, strict=True):
        objective.SetCoefficient(variable, cost)
    rows = []
    for terms, bound in program.rows:
        rows.append(solver.Constraint(bound, solver.infinity()))
        for index, coefficient in terms.items():
            rows[-1].SetCoefficient(variables[index], coefficient)
    return solver, variables, rows


def minimize(program: Program, effort: float, seed: int = 0) -> Outcome:
    """Run CP-SAT for `effort` units of its deterministic time."""
    solver, variables, _ = _load(program, "CP_SAT")
    solver.SetSolverSpecificParametersAsString(
        f"{_CP_SAT} max_deterministic_time:{effort} random_seed:{seed % 2**31} relative_gap_limit:0"
    )
    status = solver.Solve()
    if status == solver.INFEASIBLE:
        return Outcome(None, None)
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return Outcome(None, 0)  # a time-out refutes nothing
    values = [round(variable.solution_value()) for variable in variables]
    return Outcome(values, ceil(solver.Objective().BestBound() - 1e-4))


def relaxed(program: Program) -> tuple[list[float], list[float]]:
    """The linear relaxation's values, and the multiplier of each row, in floating point."""
    solver, variables, rows = _load(program, "GLOP")
    solve_lp(solver)
    return [v.solution_value() for v in variables], [max(0.0, row.dual_value()) for row in rows]


class CoveringLP:
    """The linear relaxation of a set cover, to which columns can be added between solves.

    Its answers are floating point. Callers turn them into exact ones before proving anything.
    """

    def __init__(self, demands: Sequence[int]) -> None:
        self._solver = solver = or_tools().Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString("use_preprocessing:false")
        self._rows = [solver.Constraint(demand, solver.infinity()) for demand in demands]
        self.columns: dict[Column, Any] = {}
        self.add((1, (item,)) for item in range(len(demands)))

    def add(self, columns: Iterable[Column]) -> bool:
        """Add columns, and say whether any was new."""
        before = len(self.columns)
        for column in columns:
            if column not in self.columns:
                uses = self.columns[column] = self._solver.NumVar(0, self._solver.infinity(), "")
                self._solver.Objective().SetCoefficient(uses, column[0])
                for item in column[1]:
                    self._rows[item].SetCoefficient(uses, 1)
        return len(self.columns) > before

    def remove(self, column: Column) -> None:
        self.columns.pop(column).SetUb(0)

    def solve(self) -> float:
        """Optimize, and return the effort that it took."""
        solve_lp(self._solver)
        size = len(self._rows) + len(self.columns)
        return 1e-4 + size * (1e-6 + 2e-8 * int(self._solver.iterations()))

    def prices(self) -> list[float]:
        """The dual value of each item."""
        return [max(0.0, row.dual_value()) for row in self._rows]

    def uses(self) -> dict[Column, float]:
        """The columns in use."""
        values = ((column, uses.solution_value()) for column, uses in self.columns.items())
        return {column: value for column, value in values if value > 1e-9}

    def basis(self) -> tuple[list[Column], list[int]]:
        """The basic columns, and as many items whose demand is met exactly."""
        basic = self._solver.BASIC
        columns = [column for column, uses in self.columns.items() if uses.basis_status() == basic]
        return columns, [i for i, row in enumerate(self._rows) if row.basis_status() != basic]
