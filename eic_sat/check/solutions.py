"""Check a solution as a whole, and what one for bytes or peak says of sizes, parts and value.

Padding with zeros commutes with XOR. So a code that decodes on the parts as symbols decodes on
their bytes, as long as each message has the length of its longest part.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction

from eic_sat.base.amounts import Exact, simplest, written
from eic_sat.base.labels import quoted
from eic_sat.check.codes import code_problems
from eic_sat.problem.instance import Instance
from eic_sat.problem.messages import Cover
from eic_sat.problem.parts import part_lengths, part_names
from eic_sat.problem.solution import CENTRALIZED, PEAK, Solution


def solution_problems(instance: Instance, solution: Solution) -> list[str]:
    """Everything wrong with a solution for an instance that is not yet cut."""
    if problems := size_problems(instance, solution):
        return problems
    if solution.repairs:
        from eic_sat.check.repairs import repair_problems

        return repair_problems(instance, solution) or value_problems(instance, solution)
    code = solution.model, solution.messages, solution.decoding, solution.field
    return code_problems(solution.cut(instance), *code) or value_problems(instance, solution)


def size_problems(instance: Instance, solution: Solution) -> list[str]:
    """An instance with no sizes at all is taken to have those of the solution."""
    if not solution.weighted:
        return []
    sizes, known = solution.sizes, set(instance.blocks)
    needed = set().union(*instance.needs.values())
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


def cover_problems(instance: Instance, cover: Cover) -> Iterator[str]:
    """`instance` is already split. Each request must be in one clique that its sender can send."""
    held, senders = {node: set(row) for node, row in instance.has.items()}, set(instance.senders)
    asked = set(instance.requests)
    for place, (sender, requests) in enumerate(cover.cliques):
        blocks = {block for _, block in requests}
        if sender not in senders:
            yield f"clique {place} of the cover: {quoted(sender)} is no node that sends"
        elif not asked.issuperset(requests):
            yield f"clique {place} of the cover has a request that the instance has not"
        elif not blocks <= held[sender]:
            yield f"clique {place} of the cover: {quoted(sender)} does not hold all its blocks"
        elif any(blocks - held[node] != {block} for node, block in requests):
            yield f"clique {place} of the cover is none: one message does not serve its requests"
    times = Counter(request for clique in cover.cliques for request in clique.requests)
    if wrong := [request for request in instance.requests if times[request] != 1]:
        node, block = map(quoted, wrong[0])
        yield f"the request of {node} for {block} is in {times[wrong[0]]} cliques, not in 1"
