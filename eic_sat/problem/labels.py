"""The edge between a code in numbers and the messages and decoding that users see."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import count

from eic_sat.problem.code import SERVER, Code, Recipe, Row, new_recipe, new_row
from eic_sat.problem.coded import Coded, Definition
from eic_sat.problem.messages import Decoding, Message, Terms, new_decoding, new_message
from eic_sat.problem.numbered import Numbered


class Labels:
    """The labels of an instance, or of none. A label that is new to them gets the next number.

    So a solution from elsewhere can be numbered whatever it names, and then be judged.
    """

    def __init__(self, instance: Numbered | None = None) -> None:
        self.nodes = [] if instance is None else list(instance.nodes)
        self.blocks = [] if instance is None else list(instance.blocks)

    @cached_property
    def node(self) -> Callable[[str], int]:
        return _Numbers(self.nodes).__getitem__

    @cached_property
    def block(self) -> Callable[[str], int]:
        return _Numbers(self.blocks).__getitem__

    def rows(self, *sides: Mapping[str, Iterable[str]]) -> list[list[tuple[int, ...]]]:
        """For each side, the blocks of every node that has a number by then."""
        found = [
            {self.node(node): tuple(map(self.block, row)) for node, row in side.items()}
            for side in sides
        ]
        return [[rows.get(node, ()) for node in range(len(self.nodes))] for rows in found]

    def code(self, messages: Iterable[Message]) -> Code:
        node, number = self.node, self.block
        return [
            new_row(
                (
                    SERVER if sender is None else node(sender),
                    tuple(map(number, blocks)),
                    blocks.coefficients if type(blocks) is Terms else (),
                )
            )
            for sender, blocks in messages
        ]

    def definitions(self, coded: Coded) -> list[Definition[int]]:
        number = self.block
        return [
            Definition(number(block), tuple((number(term), c) for term, c in terms.items()))
            for block, terms in coded.items()
        ]

    def recipes(self, decoding: Iterable[Decoding]) -> list[Recipe]:
        node, number, found = self.node, self.block, []
        for entry in decoding:
            receiver, block, used, side = entry
            own = entry.coefficients if type(used) is Terms or type(side) is Terms else ()
            sides = tuple(map(number, side))
            found.append(new_recipe((node(receiver), number(block), tuple(used), sides, own)))
        return found

    def messages(self, code: Iterable[Row]) -> tuple[Message, ...]:
        senders, name = [*self.nodes, None], self.blocks.__getitem__  # the server is the last
        return tuple(
            [
                Message(senders[sender], tuple(map(name, blocks)), coefficients)
                if coefficients
                else new_message((senders[sender], tuple(map(name, blocks))))
                for sender, blocks, coefficients in code
            ]
        )

    def decoding(self, recipes: Iterable[Recipe]) -> tuple[Decoding, ...]:
        nodes, name = self.nodes, self.blocks.__getitem__
        return tuple(
            [
                Decoding(nodes[node], name(block), used, tuple(map(name, side)), coefficients)
                if coefficients
                else new_decoding(
                    (nodes[node], name(block), used, tuple(map(name, side)) if side else ())
                )
                for node, block, used, side, coefficients in recipes
            ]
        )


class _Numbers(dict[str, int]):
    def __init__(self, labels: list[str]) -> None:
        super().__init__(zip(labels, count()))
        self._labels = labels

    def __missing__(self, label: str) -> int:
        number = self[label] = len(self._labels)
        self._labels.append(label)
        return number
