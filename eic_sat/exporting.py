"""`export`: formulas, models and proofs as files for other tools."""

import json
import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral
from pathlib import Path
from typing import IO

from eic_sat.algebra.fields import checked_size
from eic_sat.base import limits
from eic_sat.base.atomic import replacing
from eic_sat.base.labels import described, printable
from eic_sat.errors import InstanceError, NotApplicableError, TooLargeError
from eic_sat.formats.objects import InstanceLike, as_instance
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED, MODELS, TASK
from eic_sat.proofs.certificate import read
from eic_sat.proofs.checking import certified_bound
from eic_sat.proofs.drat import proof_steps
from eic_sat.proofs.formulas.centralized import Centralized, require_plausible
from eic_sat.proofs.formulas.cnf import Formula
from eic_sat.proofs.formulas.coded import CodedCentralized, CodedShares, chain_basis
from eic_sat.proofs.formulas.decentralized import Decentralized
from eic_sat.proofs.kinds.span_chain import Known
from eic_sat.proofs.logs import Log, Refuter, unpacked
from eic_sat.proofs.lrat import DELETE, lists_in
from eic_sat.proofs.scope import Rejected
from eic_sat.search import tuning
from eic_sat.search.encodings.pin_search import candidate_pins, plain_view
from eic_sat.search.encodings.pins import tightest
from eic_sat.search.encodings.program import cover_program
from eic_sat.search.encodings.task import TaskBased
from eic_sat.search.heuristics.chain_search import lacked_chains
from eic_sat.search.heuristics.cliques import CliqueGraph
from eic_sat.search.heuristics.span_chains import beam
from eic_sat.search.steps import finish
from eic_sat.version import __version__

Location = str | os.PathLike[str]


class RejectedCertificate(InstanceError):
    """The certificate to export does not check."""


def export(
    instance: InstanceLike,
    output: Location,
    *,
    model: str = DECENTRALIZED,
    length: int | None = None,
    cover: bool = False,
    certificate: Location | None = None,
    split: int = 1,
    field: int = 2,
) -> dict[str, int]:
    """Write a formula, a model or a proof for another tool.

    Give exactly one of `length`, `cover` and `certificate`.

    Args:
        instance: An instance, or anything that `load` takes.
        output: The file to write, or with `certificate`, the folder.
        model: The model that `length` asks about. A certificate names its own.
        length: Write "is there a code of this length?" as DIMACS CNF.
        cover: Write the least cover as a CP-SAT model.
        certificate: Check this certificate, and write each of its proofs beside its formula, as
            LRAT and as DRAT. A proof from release 0.3.0 or earlier is DRAT alone, and unchecked.
        split: Cut each block into this many parts. A certificate names its own.
        field: The size of the field that `length` asks about.

    Returns:
        What was written: `variables` and `clauses`, or `cliques`, or `lower_bound` and `proofs`.

    Raises:
        InfeasibleError: No node can send some needed block, and the model has no server.
        InstanceError: The certificate is rejected, or any other argument is bad.

    Examples:
        >>> sorted(eic_sat.export(networkx.cycle_graph(5), "question.cnf", length=3))
        ['clauses', 'variables']
    """
    require_one_task(model, length, cover, certificate, field)
    if not isinstance(output, str | os.PathLike):
        raise InstanceError(f"output must be a path, not {described(output)}")
    given = as_instance(instance)
    if length is not None:
        formula = _write_question(given.split(split), model, int(length), output, int(field))
        return {"variables": formula.variables, "clauses": len(formula.clauses)}
    if certificate is None:
        return {"cliques": _write_cover(given.split(split), output)}
    try:
        bound, proofs = _write_proofs(given, certificate, output)
    except Rejected as reason:
        raise RejectedCertificate(f"the certificate is rejected: {reason}") from None
    return {"lower_bound": bound, "proofs": proofs}


def require_one_task(
    model: str, length: object, cover: bool, certificate: object, field: int
) -> None:
    """Check the options before a large instance is read."""
    if (length is not None) + bool(cover) + (certificate is not None) != 1:
        raise InstanceError("export needs exactly one of --length, --cover and --certificate")
    if model not in MODELS:
        raise InstanceError(f"unknown model {described(model)}; choose from {', '.join(MODELS)}")
    if length is not None and not (isinstance(length, Integral) and int(length) >= 0):
        raise InstanceError(f"length must be a whole number from 0, not {described(length)}")
    if cover and model == CENTRALIZED:
        raise InstanceError(
            "--cover is by cliques that a node can send, so it has no centralized form"
        )
    if checked_size(field) != 2 and length is None:
        raise InstanceError(
            "--field goes with --length; a cover needs none, and a certificate names its own"
        )


class _Names:
    """Labels as JSON strings, which hold no line break and nothing but ASCII."""

    def __init__(self, instance: Instance, problem: Problem) -> None:
        self.nodes = [json.dumps(node) for node in instance.nodes]
        self.blocks = [json.dumps(instance.blocks[block]) for block in problem.origin]
        self.requests = [f"{self.nodes[u]} {self.blocks[a]}" for u, a in problem.requests]


def _write_question(
    instance: Instance, model: str, length: int, path: Location, field: int = 2
) -> Formula:
    """Write "is there a code of at most `length` messages?" as DIMACS CNF."""
    if model != CENTRALIZED:
        instance.require_sendable(model, field)
    problem = Problem.of(instance, field=field)
    rows = min(length, problem.request_count if problem.coded and model == TASK else problem.size)
    if model != TASK and not problem.coded:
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
    if problem.coded:
        formula, legend = _coded_question(problem, model, rows, names)
    elif model == TASK:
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
    _write_cnf(path, formula.variables, formula.clauses, [*header, *legend])
    return formula


def _coded_question(
    problem: Problem, model: str, length: int, names: _Names
) -> tuple[Formula, Iterator[str]]:
    spans = problem.spans
    if model != CENTRALIZED:
        shares = CodedShares(spans, length, model == TASK)
        legend = [
            "column SENDER BLOCK: the block's coefficient in each row, and a row of 0 is not sent"
        ]
        legend += (
            _line(f"column {names.nodes[sender]} {names.blocks[block]}", column)
            for sender, rows in shares.rows.items()
            for block, column in zip(spans.store(sender), zip(*rows, strict=True), strict=True)
        )
        return shares.formula, iter(legend)
    order = finish(beam(Known.given(problem), 4))[1]
    while len(chain_basis(spans, order)[1]) > length:
        order = order[:-1]
    encoding = CodedCentralized(spans, length, order)
    name = {vector: names.blocks[block] for block, vector in spans.vector.items()}
    legend = ["column BLOCK: the block's coefficient in each row; these blocks are a basis"]
    pairs = zip(encoding.basis, encoding.columns, strict=True)
    legend += (_line(f"column {name[vector]}", column) for vector, column in pairs)
    return encoding.formula, iter(legend)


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


def _write_cnf(
    path: Location, variables: int, clauses: list[list[int]], comments: Iterable[str]
) -> None:
    with replacing(path) as file:
        file.writelines(f"c {comment}\n".encode() for comment in comments)
        file.write(f"p cnf {variables} {len(clauses)}\n".encode())
        file.writelines(_clause_line(clause) for clause in clauses)


def _clause_line(literals: Sequence[int], prefix: str = "") -> bytes:
    return (prefix + " ".join(map(str, [*literals, 0])) + "\n").encode()


def _write_cover(instance: Instance, path: Location) -> int:
    """Write the least cover as a CpModelProto, in text unless the name ends in .pb or .bin."""
    from ortools.sat import cp_model_pb2

    if instance.coded:
        raise NotApplicableError("a cover does not take coded blocks; export --length does")
    instance.require_sendable()
    problem = Problem.of(instance)
    graph, names = CliqueGraph(problem, central=False), _Names(instance, problem)
    limits.require_at_most(
        graph.size, tuning.Covering.most_vertices, "kinds of request in a cover model"
    )
    cliques, complete = finish(graph.maximal_cliques(tuning.Covering.most_cliques))
    if not complete:
        raise TooLargeError(
            f"too many maximal cliques to export: the limit is {tuning.Covering.most_cliques:,}"
        )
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


def _write_proofs(instance: Instance, certificate: Location, folder: Location) -> tuple[int, int]:
    """Check all but the DRAT proofs of older releases, and write each proof beside its formula.

    Returns the bound that holds if they all check, and their number.
    """
    refuter, kept = Refuter(), list[tuple[Formula, Log]]()

    def keep(formula: Formula, log: Log) -> None:
        if log.hinted:
            refuter(formula, log)
        else:
            deque(proof_steps(refuter.drat(log), formula.variables), maxlen=0)
        kept.append((formula, log))

    bound = certified_bound(instance, read(certificate), refuter=keep)
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InstanceError(f"{printable(str(folder))}: cannot write: {error.strerror}") from error
    for number, (formula, log) in enumerate(kept, 1):
        comment = f"eic-sat {__version__}: formula {number} of {len(kept)} for the bound {bound}"
        clauses = log.clauses(formula)
        _write_cnf(Path(folder, f"{number}.cnf"), formula.variables, clauses, [comment])
        with replacing(Path(folder, f"{number}.drat")) as drat:
            if log.hinted:
                with replacing(Path(folder, f"{number}.lrat")) as lrat:
                    _write_steps(log, lrat, drat)
            else:
                steps = proof_steps(b"".join(unpacked(log.proof)), formula.variables)
                drat.writelines(_clause_line(own, "d " * (kind == "d")) for kind, own in steps)
                drat.write(_clause_line([]))
    return bound, len(kept)


def _write_steps(log: Log, lrat: IO[bytes], drat: IO[bytes]) -> None:
    """A proof that has been checked, as text: with its hints, and without."""
    lists, added, last = lists_in(unpacked(log.proof)), dict[int, list[int]](), 0
    for kind, *numbers in lists:
        numbers = [-(number >> 1) if number & 1 else number >> 1 for number in numbers]
        if kind == DELETE:
            lrat.write(_clause_line(numbers, f"{last} d "))
            drat.writelines(_clause_line(added.pop(n), "d ") for n in numbers if n in added)
            continue
        last, *clause = numbers
        added[last] = clause
        lrat.write(_clause_line([*numbers, 0, *[hint >> 1 for hint in next(lists)]]))
        drat.write(_clause_line(clause))
        if not clause:
            return
