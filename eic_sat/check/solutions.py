"""Check a solution as a whole, with its cover, and what one for bytes says of sizes and value.

Padding with zeros commutes with XOR. So a code that decodes on the parts as symbols decodes on
their bytes, as long as each message has the length of its longest part.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from operator import itemgetter

from eic_sat.base.amounts import Exact, simplest, written
from eic_sat.base.labels import quoted
from eic_sat.base.process import collector_paused
from eic_sat.check.codes import Checker, Receivers, Stated
from eic_sat.check.decoding import Derived, decoder_for, listed_if_short
from eic_sat.check.disjoint import disjoint_decoding
from eic_sat.check.losses import Losses
from eic_sat.errors import InternalError
from eic_sat.problem.code import SERVER, Code, Recipe
from eic_sat.problem.instance import Instance
from eic_sat.problem.labels import Labels
from eic_sat.problem.messages import Cover, Decoding, Message, OnDemand
from eic_sat.problem.parts import part_lengths, part_names
from eic_sat.problem.solution import CENTRALIZED, PEAK, Solution


def solution_problems(instance: Instance, solution: Solution) -> list[str]:
    """Everything wrong with a solution from any source, for an instance that is not yet cut."""
    instance.require_field(solution.field)
    if problems := _coded_problems(instance, solution) or size_problems(instance, solution):
        return problems
    cut, decoding = solution.cut(instance).numbered, solution.decoding
    labels = Labels(cut)
    stated: Stated = None
    if isinstance(decoding, OnDemand):
        stated = Receivers(*labels.rows(decoding.has, decoding.needs))
    elif decoding is not None:
        stated = labels.recipes(decoding)
    checker = Checker(cut, labels, solution.model, solution.field)
    return _problems(instance, solution, checker, labels.code(solution.messages), stated)


def _coded_problems(instance: Instance, solution: Solution) -> list[str]:
    """`decode` goes by the solution's definitions, so they must be the instance's."""
    if instance.coded and (solution.weighted or solution.repairs):
        return ["a plan for bytes or peak, or a repaired one, cannot be for coded blocks"]
    return [
        f"the solution and the instance differ on how block {quoted(block)} is coded"
        for block, terms in solution.coded.items()
        if terms != instance.coded.get(block)
    ]


def code_problems(
    instance: Instance, model: str, messages: Iterable[Message], field: int = 2
) -> list[str]:
    """Everything wrong with bare messages."""
    return solution_problems(instance, Solution(model, tuple(messages), field=field))


@collector_paused()
def verified(
    instance: Instance, draft: Solution, code: Code, one_sender: bool, listing: bool = True
) -> Solution:
    """The `draft` with this code and its decoding. It is the only way out for a code of ours.

    The code is numbered as in the draft's own instance, whose blocks are cut. Without `listing`,
    a decoding that needs eliminations is left to be worked out on demand, which is quicker.
    """
    cut = draft.instance or instance
    numbered, labels = cut.numbered, Labels(cut.numbered)
    solution = replace(draft, messages=labels.messages(code))
    checker = Checker(numbered, labels, draft.model, draft.field)
    decoding = None
    if (
        not (draft.repairs or numbered.coded)
        and draft.field % 2 == 0
        and not any(map(itemgetter(2), code))
    ):
        decoding = disjoint_decoding(numbered, code, solution.messages)
    if decoding is not None:
        problems = list(checker.sending(code, checker.held)) or value_problems(instance, solution)
    else:
        recipes, decoding = _decoded(cut, solution, labels, code, one_sender, listing)
        problems = _problems(instance, solution, checker, code, recipes)
    if problems := size_problems(instance, solution) or problems:
        raise InternalError(f"internal error: the verifier rejects a code: {problems[0]}")
    return replace(solution, decoding=decoding)


def _decoded(
    cut: Instance, solution: Solution, labels: Labels, code: Code, one_sender: bool, listing: bool
) -> tuple[list[Recipe] | None, Sequence[Decoding]]:
    """The recipes and their entries. Where those are too long to list, they come on demand."""
    numbered, field, repairs = cut.numbered, solution.field, solution.repairs
    needed, losses = numbered.needed, None
    if repairs:
        from eic_sat.check.repairs import remaining_needs

        needed, losses = remaining_needs(numbered, labels, solution), Losses(repairs, labels.node)
    decoder = decoder_for(numbered.held, needed, code, one_sender, field, losses, numbered.coded)
    if listing and (recipes := listed_if_short(decoder, needed)) is not None:
        return recipes, labels.decoding(recipes)
    given = cut.has, numbered.labelled(needed), solution.messages, one_sender
    return None, Derived(*given, field, repairs, cut.coded)


def _problems(
    instance: Instance, solution: Solution, checker: Checker, code: Code, stated: Stated
) -> list[str]:
    if solution.repairs:
        from eic_sat.check.repairs import repair_problems

        problems = repair_problems(instance, solution, checker, code, stated)
    else:
        problems = checker.problems(code, stated)
    return problems or value_problems(instance, solution)


def size_problems(instance: Instance, solution: Solution) -> list[str]:
    """An instance with no sizes at all is taken to have those of the solution."""
    if not solution.weighted:
        return []
    sizes, known = solution.sizes, set(instance.blocks)
    needed = {instance.blocks[block] for block in instance.numbered.needed_blocks()}
    problems = [
        f"the solution gives no size for block {quoted(block)}, which is needed"
        for block in sorted(needed - sizes.keys())
    ]
    problems += [
        f"the solution gives a size for block {quoted(block)}, which is not in the instance"
        for block in sorted(sizes.keys() - known)
    ]
    if instance.sizes:
        stated = (
            block
            for block in sizes
            if block in needed or (block in known and block in instance.sizes)
        )
        problems += [
            f"block {quoted(block)} has {size:,} bytes, but the solution is for {sizes[block]:,}"
            for block, size in instance.sizes_of(stated).items()
            if size != sizes[block]
        ]
    return problems or list(part_problems(solution))


def part_problems(solution: Solution) -> Iterator[str]:
    """What keeps a name in a message from standing for one stretch of one block."""
    sizes, parts = solution.sizes, solution.parts
    for block, lengths in parts.items():
        if block not in sizes:
            yield f"block {quoted(block)} is cut into parts, but has no size"
        elif sum(lengths) != sizes[block]:
            total, size = sum(lengths), sizes[block]
            yield f"the parts of block {quoted(block)} add up to {total:,} bytes, not {size:,}"
        for name in part_names(block, len(lengths)):
            if name in sizes and name not in parts:
                yield f"{quoted(name)} names both a block and a part of block {quoted(block)}"
    named = set(part_lengths(sizes, parts))
    for position, (_, blocks) in enumerate(solution.messages):
        if not named.issuperset(blocks):
            name = quoted(min(set(blocks) - named))
            yield f"message {position} uses {name}, which is no part, nor a whole block with a size"


def value_problems(instance: Instance, solution: Solution) -> list[str]:
    """For a solution with nothing else wrong."""
    if solution.value is None or solution.value == (value := value_of(instance, solution)):
        return []
    return [
        f"the stated value is {written(solution.value)}, but the messages give {written(value)}"
    ]


def value_of(instance: Instance, solution: Solution) -> Exact:
    """The objective that a valid solution for bytes or peak reaches."""
    terms = costs_of(instance, solution).values()
    return simplest(max(terms, default=0) if solution.objective == PEAK else sum(terms))


def costs_of(instance: Instance, solution: Solution) -> Mapping[str, Fraction | int]:
    """Each sender's bytes times its cost. A byte from the server costs 1."""
    if solution.model == CENTRALIZED:
        return solution.load
    return {sender: load * instance.cost_of(sender) for sender, load in solution.load.items()}


def cover_problems(instance: Instance, cover: Cover, central: bool) -> Iterator[str]:
    """`instance` is already split. Each request must be in one clique that its sender can send."""
    numbered, labels = instance.numbered, Labels(instance.numbered)
    held, senders = list(map(set, numbered.held)), set(numbered.senders)
    times = {(node, block): 0 for node, row in enumerate(numbered.needed) for block in row}
    for place, clique in enumerate(cover.cliques):
        sender = SERVER if clique.sender is None else labels.node(clique.sender)
        name = "the server" if clique.sender is None else quoted(clique.sender)
        requests = [(labels.node(node), labels.block(block)) for node, block in clique.requests]
        blocks = {block for _, block in requests}
        if sender not in senders and not (central and sender == SERVER):
            yield f"clique {place} of the cover: {name} is no node that sends"
        elif not all(map(times.__contains__, requests)):
            yield f"clique {place} of the cover has a request that the instance has not"
        elif sender != SERVER and not blocks <= held[sender]:
            yield f"clique {place} of the cover: {name} does not hold all its blocks"
        elif any(blocks - held[node] != {block} for node, block in requests):
            yield f"clique {place} of the cover is none: one message does not serve its requests"
        for request in filter(times.__contains__, requests):
            times[request] += 1
    if wrong := [request for request, count in times.items() if count != 1]:
        node, block = quoted(instance.nodes[wrong[0][0]]), quoted(instance.blocks[wrong[0][1]])
        yield f"the request of {node} for {block} is in {times[wrong[0]]} cliques, not in 1"
