"""A code, how each request decodes it, and what is known of its quality."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple, TypedDict

from eic_sat.algebra.fields import field_of
from eic_sat.base import html, limits
from eic_sat.base.amounts import Exact, spelled, written
from eic_sat.base.labels import known_node, label, natural_order, quoted
from eic_sat.errors import InstanceError
from eic_sat.problem import matrices, words
from eic_sat.problem.argument import FROM_A_FILE, Argument
from eic_sat.problem.coded import spelled as spelled_sums
from eic_sat.problem.instance import Instance
from eic_sat.problem.matrices import by_columns
from eic_sat.problem.messages import Clique as Clique
from eic_sat.problem.messages import Cover, Decoding, Message, OnDemand, Repair, Request
from eic_sat.problem.parts import part_lengths, part_names
from eic_sat.problem.spelling import cover_keys, decoding_items, message_items, repair_keys

FORMAT = "eic-sat-solution/1"
EXTENDED_FORMAT = "eic-sat-solution/2"  # for what a reader of the first would misread
REPAIRED_FORMAT = "eic-sat-solution/3"  # the second, with messages that did not reach everyone
CODED_FORMAT = "eic-sat-solution/4"  # the second, with coded blocks
CENTRALIZED, DECENTRALIZED, TASK = MODELS = ("centralized", "decentralized", "task")
MESSAGES, BYTES, PEAK = OBJECTIVES = ("messages", "bytes", "peak")


class Progress(NamedTuple):
    """Roughly how far a long proof has come.

    Attributes:
        length: The length that is being refuted.
        share: The part of that proof which is done, from 0 to 1.
        seconds_left: The time for the rest at this run's pace, once there is a pace.
    """

    length: int
    share: float
    seconds_left: float | None


class StrategyRow(TypedDict):
    """A dict that says what one strategy of the search cost and gained.

    Attributes:
        strategy: Its name.
        seconds: Its time over all workers.
        codes: How often it shortened the code.
        bounds: How often it raised the bound.
    """

    strategy: str
    seconds: float
    codes: int
    bounds: int


@dataclass(frozen=True, repr=False)
class Solution:
    """A linear code, and what is known of its quality. Those from the solver have been verified.

    Attributes:
        model: "centralized", "decentralized" or "task".
        messages: The broadcasts.
        decoding: An entry for each request. A solution from a file may have none.
        method: What made it.
        lower_bound: No linear code is shorter. For bytes and peak, it bounds `value` instead.
        proof: What gives that bound, in words.
        split: The number of parts into which each block is cut.
        cover: The cliques, in a result of `cover`.
        certified_lower_bound: The bound that the run's certificate establishes.
        warnings: What went wrong on the way, such as a worker that died.
        seconds: The time of the run.
        instance: The instance, with its blocks already cut. A solution from a file has none.
        objective: "messages", "bytes" or "peak".
        value: The objective reached, for bytes and peak.
        sizes: For bytes and peak, the bytes of each block that the code uses.
        parts: Likewise, the bytes of the consecutive parts of each block that is cut.
        progress: How far the proof at hand has come, during a long run.
        field: The size of the field.
        all_codes: Whether the bound holds in any field, at any split, for linear codes and others.
            The sums that define coded blocks are still taken in `field`.
        stats: A row for each strategy that ran.
        repairs: In a result of `repair`, a record of each repair so far. `messages` and
            `lower_bound` then count the earlier messages too.
        coded: The instance's coded blocks, before any split.
    """

    model: str
    messages: tuple[Message, ...]
    decoding: Sequence[Decoding] | None = None
    method: str = "unknown"
    lower_bound: Exact = 0
    proof: str = ""
    split: int = 1
    cover: Cover | None = None
    certified_lower_bound: Exact | None = None
    warnings: tuple[str, ...] = dataclasses.field(default=(), compare=False)
    seconds: float = dataclasses.field(default=0.0, compare=False)
    instance: Instance | None = dataclasses.field(
        default=None, compare=False
    )  # already split or cut
    objective: str = MESSAGES
    value: Exact | None = None
    sizes: Mapping[str, int] = dataclasses.field(default_factory=dict, hash=False)
    parts: Mapping[str, tuple[int, ...]] = dataclasses.field(default_factory=dict, hash=False)
    progress: Progress | None = dataclasses.field(default=None, compare=False)
    field: int = 2
    all_codes: bool = dataclasses.field(default=False, compare=False)
    stats: list[StrategyRow] = dataclasses.field(default_factory=list, compare=False)
    repairs: tuple[Repair, ...] = ()
    coded: Mapping[str, Mapping[str, int]] = dataclasses.field(default_factory=dict, hash=False)
    _argument: Argument | None = dataclasses.field(default=None, compare=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        older: dict[str, Any] = {"sizes": {}, "parts": {}, "stats": [], "coded": {}}
        self.__dict__.update(older | state)  # earlier pickles lack those

    def __repr__(self) -> str:
        parts = "" if self.split == 1 else f" at split {self.split}"
        parts += "" if self.field == 2 else f" over GF({self.field})"
        parts += "" if self.value is None else f", {self.objective} {self.value}"
        quality = "optimal" if self.optimal else f"at least {self.lower_bound}"
        if self.repairs:
            new, least = len(self.new_messages), self.repairs[-1].lower_bound
            quality = "the fewest" if new == least else f"at least {least}"
            quality = f"a repair with {words.counted(new, 'new message')}, {quality}"
        return f"<Solution, {self.model}: length {self.length}{parts}, {quality}>"

    def _repr_html_(self) -> str:
        proof = f", by {self.proof}" * bool(self.proof)
        quality = "optimal" if self.optimal else f"at least {written(self.lower_bound)}"
        reached = f"Length {self.length:,}"
        if self.value is not None:
            reached = f"{self.objective.capitalize()} {written(self.value)}"
        lines = html.paragraph(f"{quality}{proof}.", f"{reached}:")
        if self.repairs:
            given = self.repairs[-1], len(self.new_messages), self.message_lengths, self.proof
            lines += html.paragraph(words.repair_verdict(*given))
        return html.view(lines, code_html(self), html.remarks(self.warnings))

    @property
    def length(self) -> int:
        """The number of messages."""
        return len(self.messages)

    @property
    def rate(self) -> Fraction:
        """The length in whole blocks."""
        return Fraction(self.length, self.split)

    @property
    def weighted(self) -> bool:
        """Whether it was made for bytes or peak."""
        return self.objective != MESSAGES

    @property
    def load(self) -> dict[str, int]:
        """The bytes that each sender, or the "server", sends. Without sizes it is empty."""
        load: dict[str, int] = {}
        for (sender, _), length in zip(self.messages, self.message_lengths, strict=False):
            name = "server" if sender is None or self.model == CENTRALIZED else sender
            load[name] = load.get(name, 0) + length
        return load

    @cached_property
    def message_lengths(self) -> list[int]:
        """The bytes of each message: those of its longest part. Without sizes it is empty."""
        if not self.weighted:
            return []
        lengths = part_lengths(self.sizes, self.parts)
        return [max([lengths.get(b, 0) for b in blocks], default=0) for _, blocks in self.messages]

    @property
    def new_messages(self) -> tuple[Message, ...]:
        """Those that are still to be sent: the last repair's, or else all."""
        return self.messages[self.repairs[-1].start :] if self.repairs else self.messages

    @property
    def gone(self) -> tuple[Request, ...]:
        """After a repair, each node with a block that it needs and cannot get."""
        return self.repairs[-1].gone if self.repairs else ()

    def explain(self) -> words.SummaryText:
        """Give the argument for the lower bound, in sentences and on the instance's labels.

        Returns:
            The text. For a solution from a file, it says that this takes the certificate.

        Examples:
            >>> solution = eic_sat.solve(networkx.path_graph(3), "centralized")
            >>> print(solution.explain().splitlines()[-1])
            So the length is at least 2.
        """
        return words.SummaryText(FROM_A_FILE) if self._argument is None else self._argument.text()

    def parts_of(self, block: str) -> list[str]:
        """The names under which a whole block appears in the messages."""
        if self.weighted and block in self.parts:
            return part_names(block, len(self.parts[block]))
        return [block] if self.split == 1 else part_names(block, self.split)

    def cut(self, instance: Instance) -> Instance:
        """The instance whose blocks are the parts that the messages name."""
        if self.weighted and self.parts:
            return instance.cut({block: len(lengths) for block, lengths in self.parts.items()})
        return instance.split(self.split)

    @property
    def optimal(self) -> bool:
        """Whether it meets its lower bound."""
        return self.lower_bound == (self.value if self.weighted else self.length)

    @property
    def status(self) -> str:
        """The word "optimal", or else "feasible"."""
        return "optimal" if self.optimal else "feasible"

    @property
    def blocks(self) -> tuple[str, ...]:
        """The columns of β: the instance's blocks or their parts, else those that are named."""
        if self.instance is not None:
            return self.instance.blocks
        return tuple(natural_order({b for message in self.messages for b in message.blocks}))

    @property
    def partition(self) -> dict[str, tuple[Request, ...]]:
        """The neighbourhood partition of a task-based code: whom each sender serves."""
        if self.model != TASK:
            raise InstanceError("only a task-based solution has a neighbourhood partition")
        parts: dict[str, list[Request]] = {}
        for entry in filter(attrgetter("messages"), self.decoding or ()):
            sender = str(self.messages[entry.messages[0]].sender)
            parts.setdefault(sender, []).append((entry.node, entry.block))
        return {sender: tuple(part) for sender, part in parts.items()}

    def needs_of(self, node: str) -> Sequence[str]:
        """The blocks that a node is said to need."""
        if isinstance(self.decoding, OnDemand):
            return self.decoding.needs.get(node, ())
        return [entry.block for entry in self.decoding_at(node)]

    def decoding_at(self, node: str) -> Sequence[Decoding]:
        """The entries of one node, which for a large dense code is far less work than all."""
        if isinstance(self.decoding, OnDemand):
            return self.decoding.of(node)
        return [entry for entry in self.decoding or () if entry.node == node]

    def beta(self, node: str | int | None = None) -> matrices.Matrix:
        """The matrix β, with a row for each message and a column for each of `blocks`.

        Args:
            node: A sender. Without one, all messages are taken.

        Returns:
            A numpy array of elements of the field.

        Raises:
            InstanceError: There is no such node.
        """
        if node is None:
            return by_columns([(m.blocks, m.coefficients) for m in self.messages], self.blocks)
        sender = label(node, "node")
        if self.instance is not None:
            known_node(sender, self.instance.nodes)
        rows = [(m.blocks, m.coefficients) for m in self.messages if m.sender == sender]
        return by_columns(rows, self.blocks)

    def alpha(self, node: str | int, block: str | int) -> matrices.Matrix:
        """A request's decoding vector α.

        Args:
            node: The receiver.
            block: The block that it needs.

        Returns:
            A numpy array with an entry for each message, and then one for each block.

        Raises:
            InstanceError: The solution has no decoding of this request.
        """
        request = label(node, "node"), label(block, "block")
        for entry in self.decoding_at(request[0]):
            if entry.block == request[1]:
                row = (*entry.messages, *entry.side), entry.coefficients
                return by_columns([row], [*range(self.length), *self.blocks]).ravel()
        raise InstanceError(f"no decoding of block {quoted(request[1])} at {quoted(request[0])}")

    def fitting_matrix(self) -> matrices.Matrix:
        """A matrix of rank at most `length` that fits the problem graph.

        Its diagonal is 1, and any other entry is 0 unless the graph has that arc.
        Rows and columns follow `decoding`, which follows `instance.requests`. Requests for one
        block have equal columns: the paper's column repetition.
        """
        if self.decoding is None:
            raise InstanceError("this solution states no decoding")
        if self.coded:
            raise InstanceError("an instance with coded blocks has no fitting matrix")
        if isinstance(self.decoding, OnDemand):  # before all of it is worked out
            cells = len(self.decoding) ** 2
            limits.require_at_most(cells, limits.MAX_DENSE_CELLS, "matrix entries")
        blocks = list(dict.fromkeys(entry.block for entry in self.decoding))
        position = {block: index for index, block in enumerate(blocks)}
        minus, rows = field_of(self.field).minus, []
        for entry in self.decoding:
            side = zip(entry.side, entry.coefficients[len(entry.messages) :], strict=True)
            row = {entry.block: 1} | {block: minus[c] for block, c in side if block in position}
            rows.append((list(row), list(row.values())))
        return by_columns(rows, blocks)[:, [position[entry.block] for entry in self.decoding]]

    def to_dict(self) -> dict[str, Any]:
        """The solution file, as JSON-ready values."""
        content = file_content(self).items()
        return {
            key: list(value) if isinstance(value, Iterator) else value for key, value in content
        }


def code_html(solution: Solution) -> str:
    field, split = solution.field, solution.split
    count, parts = words.counted(solution.length, "message"), f", on blocks cut into {split} parts"
    title = f"{count} in the {solution.model} model{words.over_field(field)}{parts * (split > 1)}."
    code = solution.messages, solution.message_lengths, solution.decoding or ()
    return html.paragraph(title) + words.code_html(*code, field)


def file_content(solution: Solution) -> dict[str, Any]:
    """The keys of the solution file. The long lists come as iterators, to be written in pieces."""

    data: dict[str, Any] = {
        "format": FORMAT,
        "model": solution.model,
        "method": solution.method,
        "status": solution.status,
        "length": solution.length,
        "lower_bound": spelled(solution.lower_bound),
        "proof": solution.proof,
    }
    if solution.all_codes:
        data["all_codes"] = True
    if solution.certified_lower_bound is not None:
        data["certified_lower_bound"] = spelled(solution.certified_lower_bound)
    if solution.weighted:
        value = None if solution.value is None else spelled(solution.value)
        data.update(format=EXTENDED_FORMAT, objective=solution.objective, value=value)
        parts = {block: list(lengths) for block, lengths in solution.parts.items()}
        data.update(load=solution.load, sizes=dict(solution.sizes), parts=parts)
    if solution.split != 1:
        data["split"] = solution.split
    data["messages"] = message_items(solution.messages, solution.field)
    if isinstance(solution.decoding, OnDemand):
        data["format"], has = EXTENDED_FORMAT, solution.decoding.has
        data["receivers"] = {
            node: {"has": list(has[node]), "needs": list(needs)}
            for node, needs in solution.decoding.needs.items()
            if needs
        }
    elif solution.decoding is not None:
        data["decoding"] = decoding_items(solution.decoding, solution.field)
    if solution.field != 2:
        data.update(format=EXTENDED_FORMAT, field=solution.field)
    if solution.cover is not None:
        data["cover"] = cover_keys(solution.cover)
    if solution.cover is not None and solution.model != CENTRALIZED:
        data["partition"] = {s: list(map(list, own)) for s, own in solution.cover.partition.items()}
    if solution.repairs:
        data.update(format=REPAIRED_FORMAT, repairs=list(map(repair_keys, solution.repairs)))
    if solution.coded:
        data.update(format=CODED_FORMAT, coded=spelled_sums(solution.coded))
    return data
