"""What it costs to cut one refutation into cubes for many workers, and the speed-up to expect.

The workers are played on one core. Each has a solver of its own, builds its own formulas, and takes
the next cube when it is the first to be free. No cube is split again, and messages cost nothing.
"""

import time

from common import MODELS, checked, header, row
from eic_sat.families import paley, random_digraph
from eic_sat.problem.masks import Problem
from eic_sat.search import tuning
from eic_sat.search.encodings.cubes import open_cubes
from eic_sat.search.encodings.pin_search import candidate_pins, views_of
from eic_sat.search.encodings.pins import tightest
from eic_sat.search.engines.cube_solver import CubeSolver
from eic_sat.search.steps import finish
from eic_sat.search.strategies.climbing import first_depth

WORKERS = 2, 16, 128
CASES = [
    ("C", "Paley 29", lambda: paley(29)),
    ("C", "G(38, 0.2)", lambda: random_digraph(38, 0.2, 1003)),
    ("D", "G(25, 0.2)", lambda: random_digraph(25, 0.2, 1001)),
]


def played(problem, question, workers):
    """The seconds of all the workers together, and of the busiest."""
    solvers, busy = [CubeSolver(problem, 0) for _ in range(workers)], [0.0] * workers
    for cube in open_cubes(question, set(), (), first_depth(workers)):
        worker, start = busy.index(min(busy)), time.process_time()
        assert finish(solvers[worker].solve(question, cube)) is False
        busy[worker] += time.process_time() - start
    return sum(busy), max(busy)


def main():
    titles = (title for count in WORKERS for title in (f"work on {count}", "speed-up"))
    header("model", "instance", "length", "on one, s", *titles)
    for quantity, name, build in CASES:
        instance, central = build(), quantity == "C"
        length = checked(instance, MODELS[quantity], exact=True, time_limit=30).lower_bound - 1
        problem = Problem.of(instance)
        effort = tuning.Prover.pins_efforts[-1]
        pins = tightest(finish(candidate_pins(views_of(problem, central), effort)), length)
        question = pins.question(central, length)
        alone, cells = played(problem, question, 1)[0], []
        for count in WORKERS:
            work, longest = played(problem, question, count)
            cells += f"{work / alone:.2f}", f"{alone / longest:.1f}"
        row(quantity, name, length, f"{alone:.1f}", *cells)


if __name__ == "__main__":
    main()
