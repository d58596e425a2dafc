"""The prover, with its cubes solved on a Dask cluster. It runs in one of the local workers."""

import time
from collections import Counter
from typing import Any, NamedTuple

from eic_sat.errors import InternalError, TooLargeError
from eic_sat.problem.code import Code
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.encodings.cubes import Cube, Question
from eic_sat.search.engines.cluster import Cluster, lasting_connection
from eic_sat.search.engines.cube_solver import CubeSolver
from eic_sat.search.engines.spare import Spare
from eic_sat.search.machinery.cube_facts import REFUTED, CubeFact
from eic_sat.search.machinery.state import SearchState, Unprovable, Worker
from eic_sat.search.steps import Steps, finish, limited
from eic_sat.search.strategies.climbing import Prover, first_depth

_POLL_SECONDS = 0.01
_DEADLY = (
    "a cube keeps killing the cluster's workers, so the proof is given up; give them more memory"
)
# What it has learnt helps the next cube, but it counts against the Dask worker's memory limit.
_kept = Spare[CubeSolver]()


class Job(NamedTuple):
    problem: Problem
    question: Question
    cube: Cube
    effort: float
    seed: int
    logs: bool


def solve_job(job: Job) -> Code | CubeFact | None:
    """A code in the cube, the fact that there is none, or None when the effort ran out."""
    solver = _kept.take()
    if solver is None or (solver.problem, solver.logs) != (job.problem, job.logs):
        solver = CubeSolver(job.problem, job.seed, logs=job.logs)
    found: Code | CubeFact | None = None
    if answer := finish(limited(solver.solve(job.question, job.cube), job.effort)):
        found = solver.code()
    elif answer is False:
        found = CubeFact(REFUTED, job.question, job.cube, solver.refutation(job.cube))
    _kept.put(solver)
    return found


def prove_on_cluster(state: SearchState, worker: Worker, address: str) -> Steps[None]:
    return _ClusterProver(state, worker, lasting_connection(address)).steps()


class _ClusterProver(Prover):
    def __init__(self, state: SearchState, worker: Worker, cluster: Cluster) -> None:
        super().__init__(state, worker, state.central)
        self.cluster, self._deaths = cluster, Counter[Cube]()

    def settle(self, question: Question) -> Steps[bool]:
        """Only an answer takes a cube off the open ones, so one that was lost is sent again."""
        running: dict[Cube, Any] = {}
        while cubes := self.open_cubes(
            question, first_depth(max(2, self.cluster.threads)), running
        ):
            threads = self.cluster.threads
            for cube in cubes:
                if cube not in running and len(running) < tuning.Prover.ahead * threads:
                    job = Job(
                        self.state.reduced,
                        question,
                        cube,
                        self.effort_for(cube),
                        self.worker.seed,
                        self.state.logs,
                    )
                    running[cube] = self.cluster.submit(solve_job, job)
            while threads == self.cluster.threads and self.state.lower == question.length:
                if any(future.done() for future in running.values()):
                    break
                self.cluster.require_connected()
                time.sleep(_POLL_SECONDS / 10)
                yield _POLL_SECONDS
            for cube in [cube for cube, future in running.items() if future.done()]:
                if self._take(question, cube, running.pop(cube)):
                    return True
        return False

    def _take(self, question: Question, cube: Cube, future: Any) -> bool:
        """Record an answer, and say whether the prover's work has ended."""
        try:
            answer = future.result()
        except (InternalError, TooLargeError):
            raise
        except Exception as error:
            if not self.cluster.is_loss(error):
                raise self.cluster.failure(error) from error
            self._deaths[cube] += not future.cancelled()
            if gives_up := self._deaths[cube] >= tuning.Prover.most_deaths:
                self.state.post(Unprovable(_DEADLY))
            return gives_up
        if answer is None:
            self.split(question, cube)
        else:
            self.state.post(answer)
        return isinstance(answer, list)
