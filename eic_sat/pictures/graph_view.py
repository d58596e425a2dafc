"""The problem graph as the paper draws it: a black box for the need, a white one for the rest."""

from typing import NamedTuple

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from eic_sat.instance import Request
from eic_sat.pictures.lettering import listed, short, width
from eic_sat.pictures.ring import Points, Ring, seating
from eic_sat.pictures.scene import GREY, INK, PALE, Scene
from eic_sat.pictures.sender_list import SenderList
from eic_sat.pictures.sheet import Sheet

_POINTS, _PAD, _ROW = 10, 0.07, 0.27
_HEIGHT = 2 * _ROW + _PAD
_KEY_WIDTH, _KEY_HEIGHT = 5.6, 0.75


class _Card(NamedTuple):
    node: str
    need: str
    has: str
    source: str
    colour: str | None

    @property
    def width(self) -> float:
        heading = width(self.node, _POINTS, True) + width(self.source, 8.5) + 2 * _PAD
        return max(heading, _boxed(self.need) + _boxed(self.has)) + 2 * _PAD


def graph_view(scene: Scene) -> Figure:
    requests = scene.instance.requests
    cards = [_card(scene, request) for request in requests]
    index = {request: position for position, request in enumerate(requests)}
    graph = scene.instance.problem_graph()
    arcs = {(index[tail], index[head]): arc["kind"] for tail, head, arc in graph.edges(data=True)}
    ring = Ring([(card.width, _HEIGHT) for card in cards], seating(len(cards), arcs))
    senders = SenderList(scene, ring.height + _KEY_HEIGHT)
    left = max(ring.width, _KEY_WIDTH)
    height = max(ring.height + _KEY_HEIGHT, senders.height)
    sheet = Sheet(scene, left + senders.width, height)
    shift = (left - ring.width) / 2
    for (tail, head), kind in arcs.items():
        mutual = (head, tail) in arcs
        if not mutual or tail < head:
            _arrow(sheet, np.add(ring.curve(tail, head), (shift, 0)), kind, mutual)
    for card, (x, y) in zip(cards, ring.centres, strict=True):
        _draw_card(sheet, card, shift + x - card.width / 2, y - _HEIGHT / 2)
    _draw_key(sheet, ring.height + 0.38, "same-block" in arcs.values())
    senders.draw(sheet, left)
    return sheet.figure


def _card(scene: Scene, request: Request) -> _Card:
    node, block = request
    servers = scene.servers.get(request, [])
    names = ["server" if sender is None else sender for sender in servers]
    return _Card(
        short(node),
        short(block),
        listed(scene.instance.has[node], 16) or "∅",
        f"from {listed(names, 10, ', ')}" if servers else "",
        None if not servers else scene.colour(servers[0]) if len(servers) == 1 else GREY,
    )


def _boxed(text: str) -> float:
    return width(text, _POINTS) + 2 * _PAD


def _draw_card(sheet: Sheet, card: _Card, x: float, y: float) -> None:
    if card.colour is None:
        sheet.card(x, y, card.width, _HEIGHT, PALE, "#c5cbd3")
    else:
        tint = tuple(0.87 + 0.13 * channel for channel in to_rgb(card.colour))
        sheet.card(x, y, card.width, _HEIGHT, tint, card.colour)
        sheet.text(x + card.width - _PAD, y + 0.145, card.source, 8.5, card.colour, ha="right")
    sheet.text(x + _PAD, y + 0.14, card.node, _POINTS, weight="bold")
    _draw_boxes(sheet, x + _PAD, y + _ROW, card.need, card.has, card.width - 2 * _PAD)


def _draw_boxes(sheet: Sheet, x: float, y: float, need: str, has: str, wide: float) -> None:
    black = _boxed(need)
    sheet.box(x, y, black, _ROW, INK, edgecolor=INK)
    sheet.box(x + black, y, wide - black, _ROW, "white", edgecolor=INK)
    sheet.text(x + black / 2, y + _ROW / 2, need, _POINTS, "white", ha="center")
    sheet.text(x + (black + wide) / 2, y + _ROW / 2, has, _POINTS, ha="center")


def _arrow(sheet: Sheet, points: Points | list[tuple[float, float]], kind: str, both: bool) -> None:
    if kind == "same-block":
        xs, ys = zip(*points, strict=True)
        sheet.page.plot(xs, ys, color=INK, linewidth=1.1, linestyle=(0, (4, 3)))
        return
    style = "<|-|>" if both else "-|>"
    sheet.page.add_artist(
        FancyArrowPatch(path=Path(points), arrowstyle=style, mutation_scale=11, color=GREY, lw=0.9)
    )


def _draw_key(sheet: Sheet, y: float, dashed: bool) -> None:
    _draw_boxes(sheet, 0, y, "needs", "has", _boxed("needs") + _boxed("has"))
    y += _ROW / 2
    _arrow(sheet, [(1.2, y), (1.6, y)], "has", False)
    sheet.text(1.67, y, "has the block that the other needs", 9, GREY)
    if dashed:
        _arrow(sheet, [(4.1, y), (4.5, y)], "same-block", True)
        sheet.text(4.57, y, "same block", 9, GREY)
