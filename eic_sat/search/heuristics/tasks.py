"""From a clique cover to the senders' tasks, as in the paper's Algorithm 2."""

from collections import Counter

from eic_sat.algebra.gf2 import bits
from eic_sat.problem.code import SERVER, Code, Pair, sent_by
from eic_sat.problem.masks import Problem
from eic_sat.search.heuristics.cliques import served_by


def concentrated(problem: Problem, cliques: Code) -> Code:
    """Prefer the senders that could send the most cliques: larger tasks leave more to code."""
    able = [bits(problem.senders_of(row.blocks)) for row in cliques]
    reach = Counter(sender for senders in able for sender in senders)
    chosen = (max(senders, key=reach.__getitem__) for senders in able)
    return [row._replace(sender=sender) for sender, row in zip(chosen, cliques, strict=True)]


def tasks_of(problem: Problem, cliques: Code) -> list[tuple[int, Problem, Code]]:
    """Each sender, with the problem of the requests that it serves, and its cliques within that."""
    tasks: dict[int, tuple[Code, list[Pair]]] = {}
    for row, requests in served_by(problem, sorted(cliques)):
        rows, asked = tasks.setdefault(row.sender, ([], []))
        rows.append(row)
        asked += requests
    found = []
    for sender, (rows, asked) in tasks.items():
        task = problem.with_requests(asked).compact()
        found.append((sender, task, task.lower(sent_by(SERVER, rows))))
    return found
