"""A cache placement: what each node stores of a library of files, before anyone asks."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from eic_sat.base import html, limits
from eic_sat.base.frames import as_mapping
from eic_sat.base.labels import described, known_node, label, label_list, quoted
from eic_sat.errors import InstanceError
from eic_sat.problem.coded import checked, read_as_sums
from eic_sat.problem.instance import Instance, revised
from eic_sat.problem.numbered import ByNode
from eic_sat.problem.words import coded_html, counted, shortened


class Placement:
    """What each node caches of a library of files. Treat it as read-only.

    Args:
        has: The blocks of each node, as for an `Instance`.
        files: The blocks of each file. All files must have equally many.
        coded: Each coded block's terms, as for an `Instance`.
        listeners: The nodes that cannot send.
        name: A name for tables and plots.
        sums: Read labels such as "A1+B1" as coded blocks.

    Raises:
        InstanceError: A label or a definition is bad, or the files differ in length.

    Attributes:
        nodes: All nodes, in order.
        files: The blocks of each file.
        has: The blocks of each node.
        coded: By coded block, its terms with their coefficients.
        warnings: Remarks on what may be a slip.

    Examples:
        >>> files = {"A": ["A1", "A2"], "B": ["B1", "B2"]}
        >>> eic_sat.Placement({"u": ["A1", "B1"], "v": ["A2", "B2"]}, files)
        <Placement of 2 files of 2 blocks on 2 nodes, with memory 1>
    """

    def __init__(
        self,
        has: ByNode,
        files: Mapping[Any, Any],
        *,
        coded: Mapping[Any, Any] | None = None,
        listeners: Iterable[Any] = (),
        name: str | None = None,
        sums: bool = False,
    ) -> None:
        self.files, self.name = _files(as_mapping(files)), name
        has = as_mapping(has)
        if isinstance(has, Iterable) and not isinstance(has, Mapping | str | bytes):
            has = {f"n{number}": label_list(row, "has") for number, row in enumerate(has, 1)}
        stored = Instance(has, {}, listeners=listeners)
        if not stored.nodes:
            raise InstanceError("a placement needs a node")
        blocks = dict.fromkeys([*(b for own in self.files.values() for b in own), *stored.blocks])
        defined = (read_as_sums(blocks) if sums else {}) | checked({} if coded is None else coded)
        self.caches = revised(
            stored, blocks=list(blocks), coded=defined
        )  # an instance with no needs
        self.nodes, self.has, self.coded = stored.nodes, self.caches.has, self.caches.coded
        known = set(self.coded).union(*self.files.values(), *self.coded.values())
        self.warnings = tuple(
            f"block {quoted(block)} is cached, but is in no file and no sum"
            + "; if it is a sum, give --sums, or sums=True to load_placement or Placement"
            * bool(read_as_sums([block]))
            for block in [block for block in stored.blocks if block not in known][:1]
        )

    @property
    def blocks_a_file(self) -> int:
        """The number of blocks in each file."""
        return len(next(iter(self.files.values())))

    @property
    def memory(self) -> Fraction:
        """The largest cache, in files."""
        return Fraction(max(map(len, self.has.values())), self.blocks_a_file)

    def instance(self, demand: Mapping[Any, Any] | Sequence[Any]) -> Instance:
        """The instance in which each node needs what it lacks of one file.

        Args:
            demand: A mapping from nodes to files, or a list of files in the order of the nodes.

        Returns:
            The instance.

        Raises:
            InstanceError: A node has no file, or a node or a file is unknown.

        Examples:
            >>> files = {"A": ["A1", "A2"], "B": ["B1", "B2"]}
            >>> placement = eic_sat.Placement({"u": ["A1", "B1"], "v": ["A2", "B2"]}, files)
            >>> placement.instance(["A", "B"]).needs
            {'u': ('A2',), 'v': ('B1',)}
        """
        asked, needs = self._files_asked(as_mapping(demand)), {}
        for node, file in zip(self.nodes, asked, strict=True):
            held = set(self.has[node])
            needs[node] = [block for block in self.files[file] if block not in held]
        name = f"{self.name or 'demand'} {','.join(asked)}"
        return revised(self.caches, needs=needs, name=name)

    def _files_asked(self, demand: Any) -> list[str]:
        if isinstance(demand, Mapping):
            given = {known_node(label(u, "demand"), self.has): file for u, file in demand.items()}
            if idle := [node for node in self.nodes if node not in given]:
                raise InstanceError(f"the demand gives node {quoted(idle[0])} no file")
            demand = [given[node] for node in self.nodes]
        if isinstance(demand, str | set | frozenset) or not isinstance(demand, Iterable):
            raise InstanceError(f"a demand is a list of files in order, not {described(demand)}")
        asked = label_list(demand, "demand")
        if len(asked) != len(self.nodes):
            files, nodes = counted(len(asked), "file"), counted(len(self.nodes), "node")
            raise InstanceError(f"the demand names {files}, but the placement has {nodes}")
        for file in (file for file in asked if file not in self.files):
            choices = shortened(self.files, ", ")
            raise InstanceError(f"there is no file {quoted(file)}; choose from {choices}")
        return asked

    def to_dict(self) -> dict[str, Any]:
        """The placement's file, as JSON-ready values."""
        data = self.caches.to_dict()
        for node in data["nodes"].values():
            del node["needs"]
        named = {} if self.name is None else {"name": self.name}
        return named | {"files": {file: list(own) for file, own in self.files.items()}} | data

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Placement) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        return self.caches, frozenset((file, frozenset(own)) for file, own in self.files.items())

    def describe(self) -> str:
        """Its size and memory, in words."""
        files, blocks = counted(len(self.files), "file"), counted(self.blocks_a_file, "block")
        return (
            f"{files} of {blocks} on {counted(len(self.nodes), 'node')}, with memory {self.memory}"
        )

    def __repr__(self) -> str:
        return f"<Placement of {self.describe()}>"

    def _repr_html_(self) -> str:
        tables = [
            html.table("<<", header, ([k, shortened(v, ", ")] for k, v in rows.items()), len(rows))
            for header, rows in ((["node", "caches"], self.has), (["file", "blocks"], self.files))
        ]
        title = "Placement:" if self.name is None else f"Placement {quoted(str(self.name))}:"
        lines = html.paragraph(self.describe(), title)
        return html.view(lines, *tables, coded_html(self.coded), html.remarks(self.warnings))


def _files(given: Any) -> dict[str, tuple[str, ...]]:
    if not isinstance(given, Mapping) or not given:
        raise InstanceError(
            f"files: expected a mapping from files to blocks, not {described(given)}"
        )
    limits.require_at_most(len(given), limits.MAX_BLOCKS, "files")
    files: dict[str, tuple[str, ...]] = {}
    for key, listed in given.items():
        if (file := label(key, "files")) in files:
            raise InstanceError(f"file {quoted(file)} is named twice")
        blocks = files[file] = tuple(label_list(listed, f"file {quoted(file)}"))
        if not blocks or len(set(blocks)) < len(blocks):
            raise InstanceError(f"file {quoted(file)} must list some blocks, and each of them once")
        first, others = next(iter(files.items()))
        if len(blocks) != len(others):
            raise InstanceError(
                f"file {quoted(first)} has {counted(len(others), 'block')}, but {quoted(file)} has "
                f"{len(blocks):,}; a rate is counted in files, so all need equally many"
            )
    return files
