"""CaDiCaL, run in slices of conflicts, since nothing can interrupt it inside one."""

import tempfile
from collections.abc import Mapping, Sequence
from typing import IO

# python-sat's native module. Its Python wrapper takes over SIGINT in the main thread and leaves it
# blocked after a Ctrl-C; only here can that be turned off.
import pysolvers

from eic_sat.encodings.cnf import Formula

_LEAVE_SIGNALS_ALONE = 0


class SatSolver:
    """An incremental solver that follows a formula as clauses are added to it."""

    def __init__(
        self, formula: Formula, options: Mapping[str, int] | None = None, proof: bool = False
    ) -> None:
        self.formula = formula
        self._loaded = 0
        self._log: IO[bytes] | None = None
        self._solver = pysolvers.cadical195_new()
        for name, value in (options or {}).items():
            pysolvers.cadical195_set(self._solver, name, value)
        if proof:
            self._log = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the solver
            self._stream = pysolvers.cadical195_tracepr(self._solver, self._log)

    def __del__(self) -> None:
        pysolvers.cadical195_del(self._solver, self._log)
        if self._log is not None:
            self._log.close()

    def solve(self, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
        """Whether the formula is satisfiable; None when `conflicts` were not enough to tell."""
        add, solver = pysolvers.cadical195_add_cl, self._solver
        for clause in self.formula.clauses[self._loaded :]:
            add(solver, clause)
        self._loaded = len(self.formula.clauses)
        pysolvers.cadical195_cbudget(solver, conflicts)
        status = pysolvers.cadical195_solve_lim(solver, list(assumptions), _LEAVE_SIGNALS_ALONE)
        return {1: True, -1: False}.get(status)

    def model(self) -> list[int]:
        return list(pysolvers.cadical195_model(self._solver) or ())

    def propagations(self) -> int:
        """A measure of the work so far that, unlike time, is the same in every run."""
        return int(pysolvers.cadical195_acc_stats(self._solver)["propagations"])

    def binary_proof(self) -> bytes:
        """The proof so far, in binary DRAT."""
        if self._log is None:
            raise ValueError("this solver was started without a proof log")
        pysolvers.flushpr(self._stream)
        self._log.seek(0)
        return self._log.read()
