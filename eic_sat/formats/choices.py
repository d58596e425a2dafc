"""The options by which a file is read, and their values."""

from enum import StrEnum
from typing import NamedTuple, TypeVar

from eic_sat.base.labels import described
from eic_sat.errors import InstanceError

Choice = TypeVar("Choice", bound=StrEnum)


class InputFormat(StrEnum):
    json = "json"
    jsonl = "jsonl"
    table = "table"
    receivers = "receivers"
    cells = "cells"
    matrix = "matrix"
    arcs = "arcs"
    edges = "edges"
    dimacs = "dimacs"
    graph6 = "graph6"
    sparse6 = "sparse6"
    digraph6 = "digraph6"
    tournaments = "tournaments"
    adjacency = "adjacency"
    successors = "successors"
    gml = "gml"
    graphml = "graphml"
    gexf = "gexf"
    pajek = "pajek"
    dot = "dot"
    mtx = "mtx"
    pda = "pda"
    kafka = "kafka"
    ceph = "ceph"
    lists = "lists"


class MatrixReading(StrEnum):
    """What a 1 in a plain matrix says about its row and column."""

    has = "has"
    lacks = "lacks"
    needs = "needs"
    wants = "wants"
    served = "served"


def chosen(choices: type[Choice], value: str | None, what: str) -> Choice | None:
    """The member of `choices` that `value` names, in any letter case."""
    try:
        return None if value is None else choices(str(value).lower())
    except ValueError:
        raise InstanceError(
            f"{what} is {described(value)}; choose from {', '.join(choices)}"
        ) from None


class Needs(StrEnum):
    """What the nodes need, in a file that lists only what they hold."""

    rest = "rest"


class Reading(NamedTuple):
    """How to read labels and needs, in any notation."""

    sums: bool = False
    literal: bool = False
    rest: bool = False  # each node needs all that it lacks
    placement: bool = False  # the needs come from a demand
    files: int | None = None  # of the placement that a delivery array gives

    @property
    def holdings_only(self) -> bool:
        return self.rest or self.placement
