"""Run the steps of a plan on one instance."""

import time
from collections.abc import Iterable, Iterator

from eic_sat import api
from eic_sat.errors import InfeasibleError, InstanceError, NotApplicableError
from eic_sat.instance import Instance
from eic_sat.study.plan import EXACT, Plan, Step
from eic_sat.study.rows import ERROR, INFEASIBLE, Result


def measure(
    instance: Instance, steps: Iterable[Step], known: Iterable[Result], plan: Plan, cores: int
) -> Iterator[Result | None]:
    """A result for each step, or None where the method does not apply.

    `known` are earlier results for this instance. In a model that has none, `exact` is run
    first even when it is not a step, because most methods prove little of their own.
    """
    known = list(known)
    for step in steps:
        if step.method != EXACT and all(result.model != step.model for result in known):
            reference = _attempt(instance, Step(step.model, EXACT), plan, cores)
            known += [reference] if reference else []
        if result := _attempt(instance, step, plan, cores):
            result = result.informed(known)
            known.append(result)
        yield result


def _attempt(instance: Instance, step: Step, plan: Plan, cores: int) -> Result | None:
    model, method = step
    start = time.perf_counter()
    try:
        solution = api.solve(
            instance, model, method=method, time_limit=plan.time_limit, seed=plan.seed, jobs=cores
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
            solution.lower_bound,
            solution.length if solution.optimal else None,
            _since(start),
            "; ".join(solution.warnings),
        )
    return Result(model, method, status, seconds=_since(start), note=note)


def _since(start: float) -> float:
    return round(time.perf_counter() - start, 6)
