"""The paper's Algorithm 2: a least cover by neighbourhood cliques, then a code for each task."""

from collections import Counter

from eic_sat.bounds.quick import quick_bound
from eic_sat.gf2 import bits
from eic_sat.problem import Code, Pair, Problem, Row
from eic_sat.search.board import COVER, Board
from eic_sat.search.runner import Runner
from eic_sat.search.tracker import Parts, Tracker
from eic_sat.solution import CENTRALIZED, Clique, Cover


def cover_then_code(tracker: Tracker, runner: Runner) -> None:
    problem = tracker.problem
    quick = quick_bound(problem, central=False)
    bounding = tracker.parts = Parts(problem, tracker.template.model)
    tracker.bound = lambda: max(quick, bounding.bound(), key=lambda bound: bound.value)
    parts = Parts(problem, COVER)
    tracker.follow(parts)

    def least() -> bool:
        return parts.length() == max(parts.bound().value, tracker.bound().value)

    tracker.cover = lambda: named_cover(tracker, parts.code(), least())
    runner.briefly(bounding.boards)
    runner.share(0.8).settle(parts.boards, tracker.bound().value - len(parts.acyclic))

    cliques = _concentrated(problem, parts.code())
    cover = named_cover(tracker, cliques, least())
    tasks = _tasks(problem, cliques)
    tracker.hold(cliques)
    tracker.cover = lambda: cover
    tracker.length = lambda: sum(board.upper for board in tasks.values())
    tracker.code = lambda: [
        Row(sender, row.blocks)
        for sender, board in tasks.items()
        for row in board.problem.lift(board.code)
    ]
    runner.settle(list(tasks.values()), tracker.bound().value)


def named_cover(tracker: Tracker, cliques: Code, optimal: bool) -> Cover:
    """The cover whose cliques these messages are."""
    nodes, problem = tracker.instance.nodes, tracker.problem
    blocks = [tracker.instance.blocks[block] for block in problem.origin]
    return Cover(
        tuple(
            Clique(nodes[row.sender], tuple((nodes[u], blocks[a]) for u, a in requests))
            for row, requests in _served(problem, sorted(cliques))
        ),
        optimal,
    )


def _served(problem: Problem, cliques: Code) -> list[tuple[Row, list[Pair]]]:
    """Give each request to the first message that serves it."""
    waiting = list(problem.needers)
    served = []
    for row in cliques:
        requests = []
        for block in row.blocks:
            nodes = waiting[block]
            for other in row.blocks:
                if other != block:
                    nodes &= problem.holders[other]
            waiting[block] ^= nodes
            requests += [(node, block) for node in bits(nodes)]
        served.append((row, requests))
    return served


def _concentrated(problem: Problem, cliques: Code) -> Code:
    """Prefer the senders that could send the most cliques: larger tasks leave more to code."""
    able = [bits(problem.senders_of(row.blocks)) for row in cliques]
    reach = Counter(sender for senders in able for sender in senders)
    chosen = (max(senders, key=reach.__getitem__) for senders in able)
    return [Row(sender, row.blocks) for sender, row in zip(chosen, cliques, strict=True)]


def _tasks(problem: Problem, cliques: Code) -> dict[int, Board]:
    """A centralized problem for each sender, starting from its cliques."""
    shares: dict[int, tuple[Code, list[Pair]]] = {}
    for row, requests in _served(problem, sorted(cliques)):
        rows, asked = shares.setdefault(row.sender, ([], []))
        rows.append(row)
        asked += requests
    tasks = {}
    for sender, (rows, asked) in shares.items():
        task = problem.with_requests(asked)
        tasks[sender] = Board(task, CENTRALIZED)
        tasks[sender].take(task.lower(rows))
    return tasks
