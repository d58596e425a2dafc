"""Read the parts of a witness, and check each against the instance."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from eic_sat.algebra.gf2 import mask_of
from eic_sat.base.amounts import Exact, exact, written
from eic_sat.base.labels import described, quoted
from eic_sat.certificates.file import Rejected, Witness, fingerprint
from eic_sat.certificates.scope import Scope
from eic_sat.errors import InfeasibleError
from eic_sat.problem.chains import held_too_early
from eic_sat.problem.code import Pair
from eic_sat.problem.instance import Instance
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import CENTRALIZED, DECENTRALIZED, MODELS, TASK
from eic_sat.problem.structure import are_islands
from eic_sat.search.contraction import DROP_ARCS, Contraction

T = TypeVar("T")


def field(witness: object, key: str, kind: type[T]) -> T:
    value = witness.get(key) if isinstance(witness, Mapping) else None
    if not isinstance(value, kind) or isinstance(value, bool):
        raise Rejected(f'a witness lacks a proper "{key}"')
    return value


def model(instance: Instance, content: Witness, wanted: str | None) -> str:
    """The model of a certificate that is for this instance, and bounds the `wanted` model."""
    if content.get("instance") != fingerprint(instance):
        raise Rejected("it was made for another instance")
    own = field(content, "model", str)
    if own not in MODELS[: MODELS.index(wanted or TASK) + 1]:  # C <= D <= T
        raise Rejected(f"it is for the model {described(own)}, not {wanted or 'a known one'}")
    if own != CENTRALIZED:
        require_sendable(instance)
    return own


def require_sendable(instance: Instance) -> None:
    try:
        instance.require_sendable()
    except InfeasibleError as error:
        raise Rejected(str(error)) from None


def require_claim(content: Witness, bound: Exact) -> None:
    """The bound that a certificate states must be the one that it establishes."""
    if bound != exact(claim := content.get("lower_bound")):
        raise Rejected(f"it claims {described(claim)}, but establishes {written(bound)}")


def numbered(numbers: Mapping[str, int], name: object, what: str) -> int:
    if not isinstance(name, str) or name not in numbers:
        raise Rejected(f"{described(name)} is not one of the {what} in question")
    return numbers[name]


def nodes(scope: Scope, listed: object) -> list[int]:
    if not isinstance(listed, list):
        raise Rejected("a list of nodes is malformed")
    return [numbered(scope.node_numbers, name, "nodes") for name in listed]


def mergers(scope: Scope, witness: object) -> list[int]:
    found = [mask_of(nodes(scope, merger)) for merger in field(witness, "groups", list)]
    if sum(found).bit_count() != sum(map(int.bit_count, found)):
        raise Rejected("a node is in two of its groups")
    return found


def model_of_parts(problem: Problem, model: str, parts: Sequence[Sequence[int]]) -> str:
    """D is a sum only over parts that share no node. Over others, C still is, and bounds D."""
    return CENTRALIZED if model == DECENTRALIZED and not are_islands(problem, parts) else model


def parts(scope: Scope, model: str, witness: object) -> list[tuple[Scope, str, Witness]]:
    """The scope, the model and the witness of each part, once their bounds are known to add up."""
    problem, listed, earlier, used = scope.problem, field(witness, "parts", list), 0, set[int]()
    members = [
        sorted({numbered(scope.block_numbers, b, "blocks") for b in field(part, "blocks", list)})
        for part in listed
    ]
    for blocks in members:
        if used.intersection(blocks) or any(problem.holders[b] & earlier for b in blocks):
            raise Rejected("its parts share a block, or an arc leads to a later part")
        used.update(blocks)
        for block in blocks:
            earlier |= problem.needers[block]
    inner = model_of_parts(problem, model, members)
    return [
        (scope.narrowed(problem.with_blocks(blocks)), inner, field(part, "witness", dict))
        for part, blocks in zip(listed, members, strict=True)
    ]


def weighed_cut(scope: Scope, cut: object) -> tuple[int, Fraction]:
    """The silent nodes of a cut, and its multiplier."""
    silent = mask_of(nodes(scope, field(cut, "silent", list)))
    top, bottom = field(cut, "numerator", int), field(cut, "denominator", int)
    if top < 0 or bottom < 1:
        raise Rejected("a multiplier is negative or undefined")
    return silent, Fraction(top, bottom)


def requests(scope: Scope, listed: Any) -> list[Pair]:
    """Pairs that really are requests within the scope."""
    if not isinstance(listed, list) or not all(isinstance(p, list) and len(p) == 2 for p in listed):
        raise Rejected("a list of requests is malformed")
    pairs = []
    for node_name, block_name in listed:
        node = numbered(scope.node_numbers, node_name, "nodes")
        block = numbered(scope.block_numbers, block_name, "needed blocks")
        if not scope.problem.needers[block] >> node & 1:
            raise Rejected(f"node {quoted(node_name)} does not need block {quoted(block_name)}")
        pairs.append((node, block))
    if len(set(pairs)) != len(pairs):
        raise Rejected("a request is listed twice")
    return pairs


def chain(scope: Scope, listed: Any, lacking: int = 0) -> list[Pair]:
    """Requests that form a chain, on blocks that the nodes `lacking` do not hold."""
    pairs = requests(scope, listed)
    if len({block for _, block in pairs}) != len(pairs):
        raise Rejected("a chain repeats a block")
    if (block := held_too_early(scope.problem, pairs, lacking)) is not None:
        silent = scope.problem.holders[block] & lacking
        holder = "a silent node, which is said to lack it," if silent else "an earlier node"
        raise Rejected(f"in a chain, {holder} holds block {quoted(scope.blocks[block])}")
    return pairs


def contraction(scope: Scope, steps: list[Any]) -> Contraction:
    """A step is a block, or null for dropping the arcs between strong components."""
    if scope.problem.request_count != scope.problem.size:
        raise Rejected("it contracts an instance in which a block has several requests")
    if scope.problem.field != 2:
        raise Rejected("contraction is a witness only over GF(2)")
    graph = Contraction(scope.problem)
    for name in steps:
        step = DROP_ARCS if name is None else numbered(scope.block_numbers, name, "needed blocks")
        if step != DROP_ARCS and step not in graph.out:
            raise Rejected(f"it contracts block {quoted(name)}, which is gone by then")
        graph.take(step)
    return graph


def some_requests(scope: Scope, witness: object) -> Scope:
    """The witness's own choice of requests. A bound for some requests holds for all."""
    chosen = requests(scope, field(witness, "requests", list))
    if not chosen:
        raise Rejected("a witness speaks of no request")
    return scope.narrowed(scope.problem.with_requests(chosen))
