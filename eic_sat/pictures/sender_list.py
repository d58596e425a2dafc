"""The plan in words, beside the graph: what each sender sends, and whom each message serves."""

from collections import defaultdict

from eic_sat.pictures.lettering import listed, short, width
from eic_sat.pictures.scene import GREY, Scene, Sender, sender_name
from eic_sat.pictures.sheet import Sheet
from eic_sat.problem.words import counted, plus_sign, summands

_GUTTER, _LINE, _SPACE, _INDENT = 0.5, 0.23, 0.16, 0.14
_MOST_LINES = 24  # for one sender


class SenderList:
    """Runs on into further columns rather than grow much past `room` inches in height."""

    def __init__(self, scene: Scene, room: float) -> None:
        self._scene = scene
        self._lines = _lines(scene)
        every = [line for lines in self._lines.values() for line in lines]
        self._tab = max((width(sent, 10) for sent, _ in every), default=0) + 0.15
        headings = (width(self._heading(sender), 10, True) for sender in scene.senders)
        widths = (self._tab + width(served, 9) for _, served in every)
        self._column = _GUTTER + _INDENT + max([*headings, *widths], default=0)
        self._places: dict[Sender, tuple[float, float]] = {}
        self.width = self.height = x = y = 0.0
        for sender in scene.senders:
            high = _LINE * (1 + len(self._lines[sender]))
            if y and y + high > max(room, 5):
                x, y = x + self._column, 0
            self._places[sender] = x, y
            self.width, self.height = x + self._column, max(self.height, y + high)
            y += high + _SPACE

    def draw(self, sheet: Sheet, left: float) -> None:
        for sender, (offset, y) in self._places.items():
            x, colour = left + _GUTTER + offset, self._scene.colour(sender)
            lines = self._lines[sender]
            sheet.box(x, y, 0.05, _LINE * (1 + len(lines)), colour)
            x += _INDENT
            sheet.text(x, y + _LINE / 2, self._heading(sender), 10, colour, weight="bold")
            for row, (sent, served) in enumerate(lines, 1):
                sheet.text(x, y + _LINE * (row + 0.5), sent, 10)
                sheet.text(x + self._tab, y + _LINE * (row + 0.5), served, 9, GREY)

    def _heading(self, sender: Sender) -> str:
        return f"{sender_name(sender)} sends {counted(self._scene.load[sender], self._scene.unit)}"


def _lines(scene: Scene) -> dict[Sender, list[tuple[str, str]]]:
    users: dict[int, list[str]] = defaultdict(list)
    for (node, block), positions in scene.uses.items():
        name = short(node)
        if len(scene.instance.needs[node]) > 1:
            name += f" ({short(block)})"
        for position in positions:
            users[position].append(name)
    lines: dict[Sender, list[tuple[str, str]]] = defaultdict(list)
    for position, message in enumerate(scene.messages):
        sender = message.sender
        if len(lines[sender]) < _MOST_LINES:
            names = users[position]
            if len(names) > 5:
                names = [*names[:4], f"{len(names) - 4} more"]
            served = f"for {', '.join(names)}" if names else "unused"
            terms = summands(message.blocks, message.coefficients)
            lines[sender].append((listed(terms, 30, plus_sign(scene.field)) or "0", served))
        elif len(lines[sender]) == _MOST_LINES:
            lines[sender].append((f"and {scene.sent[sender] - _MOST_LINES:,} more", ""))
    return lines
