"""The problem graph as the paper draws it: a black box for the need, a white one for the rest."""

from typing import NamedTuple

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from eic_sat.pictures.lettering import listed, short, width
from eic_sat.pictures.ring import Points, Ring, seating
from eic_sat.pictures.scene import GREY, INK, PALE, Scene, sender_name
from eic_sat.pictures.sender_list import SenderList
from eic_sat.pictures.sheet import Sheet
from eic_sat.problem.messages import Request

_POINTS, _PAD, _ROW = 10, 0.07, 0.27
_SMALL, _TAG_GAP = 8, 0.03
_HEIGHT = 2 * _ROW + _PAD
_KEY_WIDTH, _KEY_HEIGHT = 5.6, 0.75


class _Card(NamedTuple):
    node: str
    need: str
    has: str
    senders: list[tuple[str, str]]  # a name and a colour for each tag

    @property
    def width(self) -> float:
        tags = sum(_tag_width(name) + _TAG_GAP for name, _ in self.senders)
        source = tags + width("from", _SMALL) if tags else 0
        heading = width(self.node, _POINTS, True) + source + 2 * _PAD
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
    tags = [(sender_name(sender), scene.colour(sender)) for sender in servers]
    if len(tags) > 3:
        tags[2:] = [(f"+{len(tags) - 2}", GREY)]
    return _Card(short(node), short(block), listed(scene.instance.has[node], 16) or "∅", tags)


def _tag_width(name: str) -> float:
    return width(name, _SMALL, True) + 0.09


def _boxed(text: str) -> float:
    return width(text, _POINTS) + 2 * _PAD


def _draw_card(sheet: Sheet, card: _Card, x: float, y: float) -> None:
    if len(card.senders) == 1:
        colour = card.senders[0][1]
        tint = tuple(0.87 + 0.13 * channel for channel in to_rgb(colour))
        sheet.card(x, y, card.width, _HEIGHT, tint, colour)
    else:
        sheet.card(x, y, card.width, _HEIGHT, PALE, "#aab2bc")
    right = x + card.width - _PAD
    for name, colour in reversed(card.senders):
        wide = _tag_width(name)
        sheet.box(right - wide, y + 0.05, wide, 0.18, colour)
        sheet.text(right - wide / 2, y + 0.132, name, _SMALL, "white", ha="center", weight="bold")
        right -= wide + _TAG_GAP
    if card.senders:
        sheet.text(right, y + 0.132, "from", _SMALL, GREY, ha="right")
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
