"""An embedded index coding problem: which blocks each node has and needs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

from eic_sat.algebra.gf2 import mask_of
from eic_sat.base import amounts, limits
from eic_sat.base.labels import described, known_node, label, quoted
from eic_sat.errors import InfeasibleError, InstanceError
from eic_sat.problem import coded as sums_of
from eic_sat.problem import graphs, matrices
from eic_sat.problem.messages import Request
from eic_sat.problem.numbered import ByNode, Numbered, by_block
from eic_sat.problem.words import instance_html

if TYPE_CHECKING:
    import networkx as nx


class Instance:
    """Which blocks each node has and needs. Treat it as read-only.

    A label is a string or a whole number, and is kept as a string. Two instances are equal when
    the same nodes have, need and may send the same, and they define the same coded blocks.

    Args:
        has: The blocks of each node. It is a mapping or a pandas series by node, or else a list
            whose nodes are called n1, n2 and so on.
        needs: The blocks that each node needs, in the same form.
        listeners: The nodes that cannot send.
        blocks: The order of the blocks, which may include some that nobody has or needs. By
            default D2 comes before D10.
        name: A name for studies and pictures.
        metadata: Anything else. It never changes a result.
        warnings: Remarks on how a file was read.
        sizes: The bytes of each block, for the objectives bytes and peak.
        costs: The price of a byte from each node, for the same.
        coded: Each coded block's terms: a list, or a mapping from terms to their coefficients.
        sums: Read labels such as "A+B", "A ⊕ B", "A^B" and "A+2B" as coded blocks.

    Raises:
        InstanceError: A label or a definition is bad, or a node both has and needs a block.

    Attributes:
        nodes: All nodes, in order.
        blocks: All blocks, in order.
        sizes: A bad value is kept as an `Unusable`, so take numbers from `sizes_of`.
        costs: Likewise, take numbers from `cost_of`.
        doubts: Why a reader doubted a value, by `("size", block)` or `("cost", node)`. A run
            that uses the value gives this as a warning.

    Examples:
        >>> eic_sat.Instance(has={"u": ["A"], "w": ["B"]}, needs={"u": ["B"], "w": ["A"]})
        <Instance of 2 nodes, 2 blocks and 2 requests>
    """

    nodes: tuple[str, ...]
    blocks: tuple[str, ...]
    listeners: tuple[str, ...]
    name: str | None
    metadata: Mapping[str, Any]
    warnings: tuple[str, ...]
    sizes: Mapping[str, int | amounts.Unusable]
    costs: Mapping[str, Fraction | amounts.Unusable]
    doubts: Mapping[tuple[str, str], str]
    is_read = False  # it came from a reader, which has made its remarks

    def __init__(
        self,
        has: ByNode,
        needs: ByNode,
        *,
        listeners: Iterable[Any] = (),
        blocks: Iterable[Any] | None = None,
        name: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        warnings: Iterable[str] = (),
        sizes: Mapping[Any, Any] | None = None,
        costs: Mapping[Any, Any] | None = None,
        coded: Mapping[Any, Any] | None = None,
        sums: bool = False,
    ) -> None:
        numbered = Numbered.of(has, needs, listeners, blocks)
        defined = {} if coded is None else sums_of.checked(coded)
        if sums:
            defined = sums_of.checked(sums_of.read_as_sums(numbered.blocks) | defined)
        self._take(numbered.with_coded(defined, sort=blocks is None) if defined else numbered)
        self.name, self.metadata, self.warnings = name, dict(metadata or {}), tuple(warnings)
        self.sizes = amounts.by_name(sizes, self.blocks, amounts.size)
        self.costs = amounts.by_name(costs, self.nodes, amounts.cost)
        if self.costs and (unknown := self.costs.keys() - self.nodes):
            raise InstanceError(f"costs: there is no node {quoted(min(unknown))}")

    def _take(self, numbered: Numbered) -> None:
        self.numbered = numbered  # what all other modules work on
        self.nodes = numbered.nodes
        self.blocks = numbered.blocks
        self.listeners = tuple([self.nodes[u] for u in sorted(numbered.silent)])
        self.name = None
        self.metadata = {}
        self.warnings = ()
        self.sizes = {}
        self.costs = {}
        self.doubts = {}

    def __getstate__(self) -> dict[str, Any]:
        derived = "numbered", "has", "needs", "senders", "requests", "coded"
        state = {key: value for key, value in vars(self).items() if key not in derived}
        state["rows"] = self.numbered.held, self.numbered.needed, self.numbered.silent
        return state | ({"sums": self.coded} if self.coded else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        if "rows" in state:
            self._take(Numbered(state["nodes"], state["blocks"], *state.pop("rows")))
        else:  # up to release 0.3.0, a pickle had the labels
            sides = state.pop("has"), state.pop("needs")
            self._take(Numbered.of(*sides, state["listeners"], state["blocks"]))
        if "sums" in state:
            self._take(self.numbered.with_coded(state.pop("sums"), sort=False))
        vars(self).update(state)

    @classmethod
    def from_matrices(cls, B: Any, R: Any, **options: Any) -> Instance:
        """The instance of the paper's two matrices, with a row for each node.

        Either may be a list of rows, a numpy array, a sparse matrix or a data frame. Data frames
        are matched by label, and a row or a column that only one of them has is 0 in the other.
        Without labels the nodes are n1, n2 and so on, and the blocks x1, x2 and so on.

        Args:
            B: It is 1 where the node has the block, and otherwise 0.
            R: It is 1 where the node needs the block.
            **options: The other arguments of `Instance`.

        Returns:
            The instance.

        Raises:
            InstanceError: An entry is not 0 or 1, or the shapes do not fit.

        Examples:
            >>> eic_sat.Instance.from_matrices(B=[[0, 1], [1, 0]], R=[[1, 0], [0, 1]]).has
            {'n1': ('x2',), 'n2': ('x1',)}
        """
        has, needs, blocks = matrices.sides(B, R)
        return cls(has, needs, blocks=blocks, **options)

    @classmethod
    def from_graph(cls, graph: nx.Graph[Any], **options: Any) -> Instance:
        """The instance in which vertex v needs block v, and has the blocks of its neighbours.

        Args:
            graph: A networkx graph. In a digraph, v has block w when there is an arc from v to w.
            **options: The other arguments of `Instance`.

        Returns:
            The instance, with each vertex spelled as a string.

        Raises:
            InstanceError: It is no graph, or two vertices are spelled alike.

        Examples:
            >>> eic_sat.Instance.from_graph(networkx.path_graph(3)).has["1"]
            ('0', '2')
        """
        has = graphs.side_information(graph)
        return cls(has, {vertex: [vertex] for vertex in has}, blocks=list(has), **options)

    @cached_property
    def has(self) -> dict[str, tuple[str, ...]]:
        """By node, the blocks that it holds."""
        return self.numbered.labelled(self.numbered.held)

    @cached_property
    def needs(self) -> dict[str, tuple[str, ...]]:
        """By node, the blocks that it needs."""
        return self.numbered.labelled(self.numbered.needed)

    @cached_property
    def coded(self) -> dict[str, dict[str, int]]:
        """By coded block, its terms with their coefficients."""
        return self.numbered.labelled_sums()

    @cached_property
    def senders(self) -> tuple[str, ...]:
        """The nodes that are not listeners."""
        return tuple([self.nodes[node] for node in self.numbered.senders])

    @cached_property
    def requests(self) -> tuple[Request, ...]:
        """The paper's requirement pairs, (node, block that it needs)."""
        return tuple((node, block) for node in self.nodes for block in self.needs[node])

    @property
    def B(self) -> matrices.Matrix:
        """Who has what: a row for each node and a column for each block."""
        return matrices.incidence(self.numbered.held, len(self.blocks))

    @property
    def R(self) -> matrices.Matrix:
        """Who needs what: a row for each node and a column for each block."""
        return matrices.incidence(self.numbered.needed, len(self.blocks))

    def sizes_of(self, blocks: Iterable[str]) -> dict[str, int]:
        """The bytes of each of `blocks`. A size that is bad or missing is an error."""
        missing = amounts.Unusable(None, "none is given")
        return {
            block: amounts.usable(self.sizes.get(block, missing), "size of block", block)
            for block in blocks
        }

    def cost_of(self, node: str) -> Fraction:
        """The price of a byte from `node`: 1 unless given. A bad one is an error."""
        return amounts.usable(self.costs.get(node, Fraction(1)), "cost of node", node)

    def problem_graph(self) -> nx.DiGraph[Request]:
        """The digraph on requests; an arc's `kind` is "has" or "same-block"."""
        return graphs.problem_graph(self.has, self.requests)

    def sender_neighbourhood(self, node: str | int) -> tuple[Request, ...]:
        """The requests for blocks that `node` holds; none when it cannot send."""
        sender = known_node(label(node, "node"), self.has)
        held = set() if sender in self.listeners else set(self.has[sender])
        return tuple(request for request in self.requests if request[1] in held)

    def is_neighbourhood_partition(self, parts: Mapping[str, Iterable[Request]]) -> bool:
        """Whether `parts` gives each request to exactly one sender that holds its block."""
        given = [(sender, (u, a)) for sender, part in parts.items() for u, a in part]
        held = {sender: set(self.has[sender]) for sender in self.senders}
        return sorted(request for _, request in given) == sorted(self.requests) and all(
            block in held.get(sender, ()) for sender, (_, block) in given
        )

    def require_sendable(self, model: str = "decentralized", field: int = 2) -> None:
        """Raise unless the nodes can serve every request without a central server.

        The model and the field matter only to coded blocks.
        """
        cause = "which no sending node holds; only the centralized model can serve it"
        if (request := self.numbered.unsendable()) is None and self.coded:
            self.require_field(field)
            request = _unsendable_sum(self.numbered, False, field)
            cause = (
                "which is no sum of its own blocks and those of the sending nodes; "
                "only the centralized model can serve it"
            )
            if request is None and model == "task":
                request = _unsendable_sum(self.numbered, True, field)
                cause = (
                    "which is no sum of its own blocks and those of any one sender; "
                    "the decentralized model can serve it, but the task model cannot"
                )
        if request is not None:
            node, block = quoted(self.nodes[request[0]]), quoted(self.blocks[request[1]])
            raise InfeasibleError(f"node {node} needs block {block}, {cause}")

    def require_field(self, field: int) -> None:
        """Raise unless the sums of coded blocks can be taken in this field, and at their sizes."""
        if self.coded:
            sums_of.require_elements(self.coded, field)
            tied = sums_of.tied_sets(sums_of.definitions_of(self.coded))
            if fault := sums_of.unequal_sizes(tied, self.sizes):
                raise InstanceError(fault)

    def split(self, parts: int) -> Instance:
        """The instance with each block D cut into `parts` blocks D#1, D#2, ..."""
        if isinstance(parts, bool) or not isinstance(parts, int | Integral) or parts < 1:
            raise InstanceError(f"split must be a whole number from 1, not {described(parts)}")
        if parts == 1:
            return self
        limits.require_at_most(parts, limits.MAX_SPLIT, "parts in a split")
        entries = self.numbered.entry_count
        limits.require_size(len(self.nodes), parts * len(self.blocks), parts * entries)
        return self.cut(dict.fromkeys(self.blocks, parts))

    def cut(self, counts: Mapping[str, int]) -> Instance:
        """The instance with these blocks cut into so many parts each, and without sizes or costs.

        A whole block is left out if a part takes its name, so nobody may need it.
        """
        return instance_of(self.numbered.cut(counts), self.name)

    def to_dict(self) -> dict[str, Any]:
        """The `nodes` spelling, as JSON-ready values."""
        nodes: dict[str, dict[str, Any]] = {
            node: {"has": list(self.has[node]), "needs": list(self.needs[node])}
            for node in self.nodes
        }
        for node in self.listeners:
            nodes[node]["sends"] = False
        for node, cost in self.costs.items():
            nodes[node]["cost"] = amounts.spelled(cost)
        named = {} if self.name is None else {"name": self.name}
        body = ({"coded": sums_of.spelled(self.coded)} if self.coded else {}) | {"nodes": nodes}
        sizes = {block: amounts.spelled(size) for block, size in self.sizes.items()}
        # Sizes that were no mapping stay in the metadata as they were stated.
        if not sizes or (
            self.metadata.get("sizes") is not None and all(v is None for v in sizes.values())
        ):
            return {**named, **self.metadata, **body}
        others = {k: v for k, v in self.metadata.items() if str(k).strip().lower() != "sizes"}
        return {**named, **others, **body, "sizes": sizes}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.numbered.identity() == other.numbered.identity()

    def __hash__(self) -> int:
        return hash(repr(self.numbered.identity()))

    def _repr_html_(self) -> str:
        return instance_html(self.numbered, self.name, self.warnings)

    def __repr__(self) -> str:
        return (
            f"<Instance of {len(self.nodes)} nodes, {len(self.blocks)} blocks "
            f"and {self.numbered.request_count} requests>"
        )


def _unsendable_sum(numbered: Numbered, one_sender: bool, field: int) -> tuple[int, int] | None:
    from eic_sat.problem.spans import tied_spans

    holders, needers = (by_block(r, len(numbered.blocks)) for r in (numbered.held, numbered.needed))
    found = tied_spans(field, numbered.coded, holders, needers, mask_of(numbered.senders))
    return next(filter(None, (spans.unsendable(one_sender) for spans in found)), None)


def revised(instance: Instance, **changes: Any) -> Instance:
    """The instance that the same arguments make, but for these."""
    kept = "has", "needs", "listeners", "blocks", "name", "metadata", "warnings", "coded"
    found = Instance(**({name: getattr(instance, name) for name in kept} | changes))
    dropped, nodes = set(instance.blocks).difference(found.blocks), set(found.nodes)
    found.sizes = {block: size for block, size in instance.sizes.items() if block not in dropped}
    found.costs = {node: cost for node, cost in instance.costs.items() if node in nodes}
    found.doubts = instance.doubts
    return found


def instance_of(numbered: Numbered, name: str | None = None) -> Instance:
    """For code that makes the numbers itself. Nothing is checked."""
    instance = Instance.__new__(Instance)
    instance._take(numbered)
    instance.name = name
    return instance
