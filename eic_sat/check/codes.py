"""Check a code against the paper's definitions. Nothing here comes from the encodings.

A request counts as served only once its decoding vector has been multiplied out, or, in a dense
code, once adding up messages has left its block alone. So an error in finding such a sum could
reject a good code but never accept a bad one.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from eic_sat.base.labels import quoted
from eic_sat.check.decoding import decoder_for, sums_for
from eic_sat.check.losses import Losses
from eic_sat.check.sums import Computed, Sums
from eic_sat.problem.code import SERVER, Code, Recipe, Row
from eic_sat.problem.labels import Labels
from eic_sat.problem.numbered import Numbered, Rows
from eic_sat.problem.solution import CENTRALIZED, TASK


class Receivers(NamedTuple):
    """What a decoding that is worked out on demand says that each node has and needs."""

    held: Rows
    needed: Rows


Stated = Sequence[Recipe] | Receivers | None  # a decoding, as far as a solution gives one


class Checker:
    """It yields what is wrong, in words. The `labels` may have more than the instance."""

    def __init__(self, instance: Numbered, labels: Labels, model: str, field: int = 2) -> None:
        self.instance, self.labels, self.model, self.field = instance, labels, model, field
        self.held = Computed(lambda node: set(instance.held[node]))

    def problems(self, code: Code, stated: Stated = None) -> list[str]:
        """Everything wrong with a code and its stated decoding; empty when it is valid."""
        problems = list(self.sending(code, self.held))
        listed = () if stated is None or isinstance(stated, Receivers) else stated
        coefficients = {c for row in code for c in row.coefficients}
        coefficients.update([c for recipe in listed for c in recipe.coefficients])
        coefficients.update({c for _, terms in self.instance.coded for _, c in terms} - {1})
        if strangers := coefficients.difference(range(self.field)):
            return [
                *problems,
                f"the coefficient {min(strangers)} is no element of GF({self.field})",
            ]
        binary = self.field % 2 == 0 and not coefficients
        if problems and not binary:
            return problems
        if problems and listed is not stated:  # then a block may be listed twice, and so cancel
            code = [
                Row(row.sender, tuple(b for b, n in Counter(row.blocks).items() if n % 2))
                for row in code
            ]
        field = 2 if binary else self.field
        return [*problems, *self.serving(code, stated, self.instance.needed, field)]

    def sending(self, code: Code, stores: Mapping[int, set[int]], first: int = 0) -> Iterator[str]:
        """`stores` has what each sender can send, and `first` is the code's first position."""
        instance, senders = self.instance, set(self.instance.senders)
        for position, (sender, blocks, _) in enumerate(code, first):
            if len(blocks) > 1 and len(set(blocks)) != len(blocks):
                yield f"message {position} lists a block twice"
            if sender in senders and stores[sender].issuperset(blocks):
                continue
            if max(blocks, default=-1) >= len(instance.blocks):
                stranger = self.block(next(b for b in blocks if b >= len(instance.blocks)))
                yield f"message {position} uses block {stranger}, which is not in the instance"
            elif sender == SERVER:
                if self.model != CENTRALIZED:
                    yield f"message {position} has no sender, which the {self.model} model requires"
            elif sender >= len(instance.nodes):
                name = self.node(sender)
                yield f"message {position}: sender {name} is not a node of the instance"
            elif sender not in senders:
                yield f"message {position}: sender {self.node(sender)} only listens"
            else:
                lacked = self.block(next(b for b in blocks if b not in stores[sender]))
                yield f"message {position}: sender {self.node(sender)} does not hold block {lacked}"

    def serving(
        self,
        code: Code,
        stated: Stated,
        needed: Rows,
        field: int,
        losses: Losses[int] | None = None,
    ) -> Iterator[str]:
        """Whether the code serves the requests `needed`, from the messages that each node got."""
        held, coded = self.instance.held, self.instance.coded
        if isinstance(stated, Receivers):
            yield from self._receivers(stated, needed)
            claimed = stated.held[: len(held)]
            held = [
                [*filter(set(own).__contains__, row)]
                for own, row in zip(held, claimed, strict=True)
            ]
        elif stated is not None:
            yield from self._recipes(code, stated, needed, sums_for(code, field, coded))
            yield from () if losses is None else self._unheard(stated, losses)
            return
        decoder = decoder_for(held, needed, code, self.model == TASK, field, losses, coded)
        source = "any one sender's messages" if self.model == TASK else "the messages"
        source = source if losses is None else "the messages that it has"
        for node, own in enumerate(needed):
            for block in decoder.unserved(node) if own else ():
                yield f"{self.request(node, block)} cannot be decoded from {source}"

    def node(self, node: int) -> str:
        return quoted(self.labels.nodes[node])

    def block(self, block: int) -> str:
        return quoted(self.labels.blocks[block])

    def request(self, node: int, block: int) -> str:
        return f"the request of node {self.node(node)} for block {self.block(block)}"

    def _recipes(
        self, code: Code, recipes: Sequence[Recipe], needed: Rows, sums: Sums
    ) -> Iterator[str]:
        served = [dict.fromkeys(blocks, False) for blocks in needed]
        served += [{}] * (len(self.labels.nodes) - len(served))
        held, length, binary = self.held, len(code), sums.field == 2
        for recipe in recipes:
            node, block, used, side, _ = recipe
            if block not in served[node]:
                request = self.request(node, block)
                yield f"{request} is decoded, but the instance has no such request"
                continue
            served[node][block] = True
            if binary and len(used) == 1 and 0 <= used[0] < length:
                sent = code[used[0]][1]  # most recipes of a large code are settled here
                if sent == (block,) and not side:
                    continue
                once = len(sent) == len(side) + 1 == len(terms := {block, *side})
                if once and terms == {*sent} and held[node].issuperset(side):
                    continue
            if fault := self._fault(recipe, code, sums):
                yield f"{self.request(node, block)}: {fault}"
        for node, blocks in enumerate(served):
            lacking = () if all(blocks.values()) else (b for b in blocks if not blocks[b])
            yield from (f"{self.request(node, block)} has no decoding entry" for block in lacking)

    def _fault(self, recipe: Recipe, code: Code, sums: Sums) -> str | None:
        held, side = self.held[recipe.node], recipe.side
        if not held.issuperset(side):
            lacked = self.block(next(block for block in side if block not in held))
            return f"its decoding uses side block {lacked}, which the node does not hold"
        if len(side) > 1 and len(set(side)) != len(side):
            return "its decoding lists a side block twice"
        for position in recipe.messages:
            if not 0 <= position < len(code):
                return f"its decoding uses message {position}, which does not exist"
        if not sums.isolates(recipe):
            total = "XOR" if sums.field == 2 else "sum"
            return f"the {total} of the stated messages and side blocks is not the needed block"
        if self.model == TASK and len(senders := {code[p].sender for p in recipe.messages}) > 1:
            names = sorted("the server" if s == SERVER else self.node(s) for s in senders)
            return f"it decodes from {' and '.join(names)}, but a task has one sender"
        return None

    def _unheard(self, recipes: Sequence[Recipe], losses: Losses[int]) -> Iterator[str]:
        for node, block, used, *_ in recipes:
            missed = losses.missed.get(node, set())
            if lacked := losses.lost.intersection(used) or missed.intersection(used):
                yield f"{self.request(node, block)} uses message {min(lacked)}, which it lacks"

    def _receivers(self, stated: Receivers, needed: Rows) -> Iterator[str]:
        """`decode` goes by what the solution says that a node has and needs."""
        for node, (has, needs) in enumerate(zip(*stated, strict=True)):
            known = node < len(needed)
            if set(needs) != set(needed[node] if known else ()):
                yield f"the solution and the instance differ on what node {self.node(node)} needs"
            if strangers := set(has).difference(self.instance.held[node] if known else ()):
                who, block = self.node(node), min(map(self.block, strangers))
                yield f"the solution says that node {who} has block {block}, which it has not"
