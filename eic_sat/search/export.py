"""Formulas and models as files for other solvers."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from eic_sat.base import limits
from eic_sat.base.atomic import replacing
from eic_sat.errors import TooLargeError
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, TASK
from eic_sat.search.encodings.centralized import Centralized, require_plausible
from eic_sat.search.encodings.cnf import Formula
from eic_sat.search.encodings.decentralized import Decentralized
from eic_sat.search.encodings.pin_search import candidate_pins, plain_view
from eic_sat.search.encodings.pins import tightest
from eic_sat.search.encodings.program import cover_program
from eic_sat.search.encodings.task import TaskBased
from eic_sat.search.heuristics.chain_search import lacked_chains
from eic_sat.search.heuristics.cliques import MOST_CLIQUES, MOST_VERTICES, CliqueGraph
from eic_sat.search.steps import finish
from eic_sat.version import __version__

Location = str | os.PathLike[str]


class _Names:
    """Labels as JSON strings, which hold no line break and nothing but ASCII."""

    def __init__(self, instance: Instance, problem: Problem) -> None:
        self.nodes = [json.dumps(node) for node in instance.nodes]
        self.blocks = [json.dumps(instance.blocks[block]) for block in problem.origin]
        self.requests = [f"{self.nodes[u]} {self.blocks[a]}" for u, a in problem.requests]


def write_question(
    instance: Instance, model: str, length: int, path: Location, field: int = 2
) -> Formula:
    """Write "is there a code of at most `length` messages?" as DIMACS CNF."""
    if model != CENTRALIZED:
        instance.require_sendable()
    problem = Problem.of(instance, field=field)
    rows = min(length, problem.size)
    if model != TASK:
        require_plausible(problem, rows)
    names = _Names(instance, problem)
    header = [
        f"eic-sat {__version__}, export --model {model} --length {length}"
        + f" --field {field}" * (field > 2),
        f"instance {json.dumps(instance.name or 'without a name')}",
        f"Satisfiable exactly when a {model} linear code over GF({field}) "
        f"has at most {length} messages.",
        "Each line below ends in literals: 1 is always true, and -1 always false.",
        "All other variables are gates and counters. Blocks that nobody needs are left out.",
    ]
    if field > 2:
        header.append("An entry v says that its element is not 0, and variable v + k that it is k.")
    if model == TASK:
        task = TaskBased(problem, rows)
        formula, legend = task.formula, _task_legend(task, names)
    else:
        candidates = finish(candidate_pins([plain_view(problem)], 0.02))
        chain = tightest(candidates, max(rows, len(candidates[0].chain))).chain[:rows]
        encoding = (
            Centralized(problem, rows, chain)
            if model == CENTRALIZED
            else Decentralized(problem, rows, chain, lacked_chains(problem))
        )
        formula, legend = encoding.formula, _legend(encoding, names)
    write_cnf(path, formula, [*header, *legend])
    return formula


def _legend(encoding: Centralized, names: _Names) -> Iterator[str]:
    yield "column BLOCK: the block's column of the code, with an entry for each row"
    yield "decoder NODE BLOCK: the combination of rows that serves the request"
    if isinstance(encoding, Decentralized):
        yield "offer NODE: a combination that the node can send; any basis of the offers is a code"
    for block, name in enumerate(names.blocks):
        yield _line(f"column {name}", encoding.columns.of[block])
    for name, decoder in zip(names.requests, encoding.decoders, strict=True):
        yield _line(f"decoder {name}", decoder)
    if isinstance(encoding, Decentralized):
        yield from (_line(f"offer {names.nodes[s]}", offer) for s, offer in encoding.offers)


def _task_legend(encoding: TaskBased, names: _Names) -> Iterator[str]:
    yield "sends SENDER: whether it sends its first, second, ... message"
    yield "column SENDER BLOCK: the coefficient of the block in each of those messages"
    yield "serves SENDER NODE BLOCK: whether the request is in the sender's task"
    for sender, sends in encoding.sends.items():
        name = names.nodes[sender]
        yield _line(f"sends {name}", sends)
        for block, column in encoding.columns[sender].items():
            yield _line(f"column {name} {names.blocks[block]}", column)
        for request, literal in encoding.serves[sender].items():
            yield _line(f"serves {name} {names.requests[request]}", [literal])


def _line(title: str, literals: Sequence[int]) -> str:
    return f"{title}: {' '.join(map(str, literals))}".rstrip()


def write_cnf(path: Location, formula: Formula, comments: Iterable[str]) -> None:
    with replacing(path) as file:
        file.writelines(f"c {comment}\n".encode() for comment in comments)
        file.write(f"p cnf {formula.variables} {len(formula.clauses)}\n".encode())
        file.writelines(clause_line(clause) for clause in formula.clauses)


def clause_line(literals: Sequence[int], prefix: str = "") -> bytes:
    return (prefix + " ".join(map(str, [*literals, 0])) + "\n").encode()


def write_cover(instance: Instance, path: Location) -> int:
    """Write the least cover as a CpModelProto, in text unless the name ends in .pb or .bin."""
    from ortools.sat import cp_model_pb2

    instance.require_sendable()
    problem = Problem.of(instance)
    graph, names = CliqueGraph(problem, central=False), _Names(instance, problem)
    limits.require_at_most(graph.size, MOST_VERTICES, "kinds of request in a cover model")
    cliques, complete = finish(graph.maximal_cliques(MOST_CLIQUES))
    if not complete:
        raise TooLargeError(f"too many maximal cliques to export: the limit is {MOST_CLIQUES:,}")
    program = cover_program(graph.demands, [(1, clique) for clique in cliques])
    model = cp_model_pb2.CpModelProto(name=f"eic-sat {__version__}, least neighbourhood cover")
    for index, (clique, upper) in enumerate(zip(cliques, program.upper, strict=True)):
        served = (
            f"{names.nodes[graph.needers[v].bit_length() - 1]} {names.blocks[graph.blocks[v][0]]}"
            for v in clique
        )
        model.variables.add(name=", ".join(served), domain=[0, upper])
        model.objective.vars.append(index)
        model.objective.coeffs.append(1)
    for terms, bound in program.rows:
        row = model.constraints.add().linear
        row.vars.extend(terms)
        row.coeffs.extend(terms.values())
        row.domain.extend([bound, 2**63 - 1])
    binary = Path(path).suffix.lower() in (".pb", ".bin")
    with replacing(path) as file:
        file.write(model.SerializeToString() if binary else str(model).encode())
    return len(cliques)
