"""CaDiCaL, run in slices of conflicts, since nothing can interrupt it inside one."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import IO

# python-sat's native module. Its Python wrapper takes over SIGINT in the main thread and leaves it
# blocked after a Ctrl-C; only here can that be turned off.
import pysolvers

from eic_sat.base import limits
from eic_sat.errors import InternalError, TooLargeError, require
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.search import tuning
from eic_sat.search.steps import Steps, finish

_LEAVE_SIGNALS_ALONE = 0
_DEFAULTS = {"phase": 0}  # short codes are sparse, so try zero first


def building_effort(clauses: int) -> float:
    return 2e-4 + 8e-7 * clauses


class SatSolver:
    """An incremental solver that follows a formula as clauses are added to it."""

    def __init__(
        self, formula: Formula, options: Mapping[str, int] | None = None, proof: bool = False
    ) -> None:
        self.formula = formula
        self._loaded = 0
        self._reported = 0.0
        self._log: IO[bytes] | None = None
        self._overflowed = False
        self._solver = pysolvers.cadical195_new()
        for name, value in {**_DEFAULTS, **(options or {}), "lrat": int(proof)}.items():
            pysolvers.cadical195_set(self._solver, name, value)
        if proof:
            import tempfile

            self._log = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the solver
            self._stream = pysolvers.cadical195_tracepr(self._solver, self._log)

    def __del__(self) -> None:
        pysolvers.cadical195_del(self._solver, self._log)
        if self._log is not None:
            self._log.close()

    def solve(self, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
        """Whether the formula is satisfiable; None when `conflicts` were not enough to tell."""
        self._load()
        pysolvers.cadical195_cbudget(self._solver, conflicts)
        status = pysolvers.cadical195_solve_lim(
            self._solver, list(assumptions), _LEAVE_SIGNALS_ALONE
        )
        if self._log and os.fstat(self._log.fileno()).st_size > limits.MAX_LOG_BYTES:
            with open(os.devnull, "wb") as nowhere:  # CaDiCaL cannot be told to stop logging
                os.dup2(nowhere.fileno(), self._log.fileno())
            self._overflowed = True
        return {1: True, -1: False}.get(status)

    def drop_clauses(self) -> None:
        """Take a finished formula over. Its clauses need more memory in Python than here."""
        self._load()
        self.formula.clauses.clear()

    def _load(self) -> None:
        add, solver, fresh = (
            pysolvers.cadical195_add_cl,
            self._solver,
            self.formula.clauses[self._loaded :],
        )
        for clause in fresh:
            add(solver, clause)
        self._loaded += len(fresh)

    def model(self) -> list[int]:
        return list(pysolvers.cadical195_model(self._solver) or ())

    def core(self, assumptions: Sequence[int]) -> set[int]:
        """Those of the assumptions that the last refutation used."""
        return set(pysolvers.cadical195_core(self._solver, list(assumptions)) or ())

    def effort(self) -> float:
        """The work since the last call, roughly in seconds, but the same in every run."""
        counts = pysolvers.cadical195_acc_stats(self._solver)
        total = 1.3e-7 * counts["propagations"] + 2.5e-5 * counts["conflicts"] + 4e-7 * self._loaded
        spent, self._reported = total - self._reported, total
        return float(spent) + 1e-4

    def steps(
        self, assumptions: Sequence[int] = (), wanted: Callable[[], bool] = lambda: True
    ) -> Steps[bool | None]:
        """Solve in short slices; None when the answer stopped being `wanted`."""
        conflicts = 500
        while wanted():
            answer = self.solve(conflicts, assumptions)
            yield (effort := self.effort())
            if answer is not None:
                return answer
            growth = min(2.0, max(0.5, tuning.Prover.slice_effort / effort))
            conflicts = min(200 + int(growth * conflicts), 6000, 200 + 300_000_000 // self._loaded)
        return None

    def proof(self, assumptions: Sequence[int] = ()) -> str:
        """The packed proof of the last refutation, whose assumptions become clauses for good.

        Raises TooLargeError when the log could not be kept.
        """
        from eic_sat.proofs.logs import packed
        from eic_sat.search.engines.proof_log import Shape, trimmed

        if self._log is None:
            raise InternalError("internal error: a solver without a log is asked for a proof")
        pysolvers.flushpr(self._stream)
        ends, unused = os.fstat(self._log.fileno()).st_size, self.formula.variables + 1
        for clause in [unused, unused], *([literal] for literal in assumptions):
            pysolvers.cadical195_add_cl(self._solver, clause)  # the first leaves a mark in the log
        require(finish(self.steps()) is False, "what was refuted stays so")
        if self._overflowed:
            raise TooLargeError(f"a solver's log grew past {limits.MAX_LOG_BYTES:,} bytes")
        pysolvers.flushpr(self._stream)
        try:
            return packed(trimmed(self._log, Shape(self._loaded, len(assumptions), ends)))
        except TooLargeError:
            raise
        except ValueError:
            raise TooLargeError(
                "a solver's log was cut short; is the temporary folder full?"
            ) from None
