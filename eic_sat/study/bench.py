"""Compute the rows of one instance, by our methods and by the user's."""

import time
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from eic_sat import api
from eic_sat.base.amounts import simplest
from eic_sat.check.solutions import solution_problems
from eic_sat.errors import InfeasibleError, InstanceError, NotApplicableError
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.rate import RATE
from eic_sat.problem.solution import CENTRALIZED
from eic_sat.search.heuristics.chain_search import quick_bound
from eic_sat.search.machinery.budget import Budget
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.methods.tiny import Tiny
from eic_sat.search.strategies.portfolio import explore
from eic_sat.study.design import EXACT, Design, OwnMethod, Step
from eic_sat.study.rows import (
    ERROR,
    FEASIBLE,
    FOR_ALL_CODES,
    INFEASIBLE,
    INVALID,
    OPTIMAL,
    SPLIT,
    Result,
)

if TYPE_CHECKING:
    from eic_sat.study.own.sandbox import Sandbox

MOST_INLINE_TERMS = 50_000  # a larger answer is verified in a process that can be stopped
MOST_INLINE_SPLIT = 16


class Bench:
    """It keeps a process for each of the user's methods, until it is closed."""

    def __init__(self) -> None:
        self._sandboxes: dict[OwnMethod, Sandbox] = {}

    def close(self) -> None:
        while self._sandboxes:
            self._sandboxes.popitem()[1].close()

    def measure(
        self,
        instance: Instance,
        steps: Iterable[Step],
        known: Iterable[Result],
        design: Design,
        cores: int,
    ) -> Iterator[Result | None]:
        """A result for each step, or None where the method does not apply.

        `known` are earlier results for this instance. In a model where none has a bound, `exact` is
        run even when it is not a step, because most methods prove little of their own. A design
        may turn that off.
        """
        known, tiny = (
            list(known),
            Tiny(instance) if design.field == 2 and Tiny.fits(instance) else None,
        )
        for step in steps:
            if step.method in design.own:
                result = self._own(instance, step, design)
            else:
                result = _attempt(instance, tiny, step, design, cores)
            if result is not None and result.length is not None:
                if (
                    design.optimum
                    and step.method not in (EXACT, RATE)
                    and all(other.quantity != step.model or other.length is None for other in known)
                ):
                    reference = _attempt(instance, tiny, Step(step.model, EXACT), design, cores)
                    known += [reference] if reference else []
                known.append(result := _consistent(result.informed(known)))
            yield result

    def _own(self, instance: Instance, step: Step, design: Design) -> Result | None:
        from eic_sat.study.own.sandbox import READING_SECONDS, TOO_LARGE, Failure, Sandbox

        method = design.own[step.method]
        sandbox = self._sandboxes.setdefault(method, Sandbox(method))
        code, seconds = sandbox.call(instance, step.model, design)
        if code is None:
            return None
        result = Result(*step, INVALID, seconds=round(seconds, 6))
        try:
            if step.model != CENTRALIZED:
                instance.require_sendable(step.model, design.field)
            if isinstance(code, Failure):
                return result._replace(status=INVALID if code.malformed else ERROR, note=code.cause)
            rate, split = simplest(code.rate), code.split
            small = sum(1 + len(message.blocks) for message in code.messages) <= MOST_INLINE_TERMS
            runner = Runner(explore, Budget().share(seconds=design.time_limit + READING_SECONDS))
            problems = runner.call(
                small and split <= MOST_INLINE_SPLIT, solution_problems, instance, code
            )
            if problems is None:
                return result._replace(status=ERROR, note="; ".join(runner.warnings) or TOO_LARGE)
        except InfeasibleError as error:
            return result._replace(status=INFEASIBLE, note=str(error))
        except Exception as error:  # such as a Solution that was filled with something else
            problems = [f"its code cannot be checked: {error}"]
        if problems:
            others = f" (and {len(problems) - 1:,} more)" * (len(problems) > 1)
            return result._replace(note=problems[0] + others)
        result = result._replace(status=FEASIBLE, length=rate, lower_bound=0)
        if split > 1:
            return result._replace(note=f"{SPLIT} {split}")
        if design.optimum:
            return result
        bound = quick_bound(Problem.of(instance, design.field), step.model == CENTRALIZED)
        return result._replace(lower_bound=bound.value)


def _consistent(result: Result) -> Result:
    """A verified code below a proved bound shows a fault of ours, which must be reported."""
    if (result.length or 0) >= (result.lower_bound or 0):
        return result
    note = (
        f"internal error: this valid code of length {result.length} is shorter than the bound of "
        f"{result.lower_bound}; please report it with the instance"
    )
    return Result(result.model, result.method, ERROR, seconds=result.seconds, note=note)


def _attempt(
    instance: Instance, tiny: Tiny | None, step: Step, design: Design, cores: int
) -> Result | None:
    model, method = step
    start = time.perf_counter()
    try:
        if tiny and method == EXACT and (length := tiny.optimum(model)) is not None:
            return Result(model, method, OPTIMAL, length, length, length, _since(start))
        if method == RATE:
            rate = api.rate(
                instance, model, time_limit=design.time_limit, seed=design.seed, jobs=cores
            )
            ends = simplest(rate.upper), simplest(rate.lower)
            optimum, note = ends[0] if rate.optimal else None, "; ".join(rate.warnings)
            return Result(model, method, rate.status, *ends, optimum, _since(start), note)
        solution = api.solve(
            instance,
            model,
            method=method,
            time_limit=design.time_limit,
            seed=design.seed,
            jobs=cores,
            field=design.field,
        )
    except NotApplicableError:
        return None
    except InfeasibleError as error:
        status, note = INFEASIBLE, str(error)
    except InstanceError as error:
        status, note = ERROR, str(error)
    except MemoryError:
        status, note = ERROR, "out of memory"
    except Exception as error:  # one failure must not end a study of many hours
        status, note = ERROR, f"{type(error).__name__}: {error}"
    else:
        return Result(
            model,
            method,
            solution.status,
            solution.length,
            int(solution.lower_bound),
            solution.length if solution.optimal else None,
            _since(start),
            "; ".join(
                [FOR_ALL_CODES] * (design.marks_bounds and solution.all_codes)
                + [*solution.warnings]
            ),
        )
    return Result(model, method, status, seconds=_since(start), note=note)


def _since(start: float) -> float:
    return round(time.perf_counter() - start, 6)
