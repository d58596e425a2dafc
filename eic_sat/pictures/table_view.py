"""The has/needs matrix with every name on it, the messages below, and each sender's load."""

from collections.abc import Sequence

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from eic_sat.pictures.lettering import short, width
from eic_sat.pictures.scene import GREY, INK, Scene, Sender, sender_name
from eic_sat.pictures.sheet import Sheet
from eic_sat.problem.labels import Labels
from eic_sat.problem.words import counted

HAS = "#ccd3dc"
_POINTS, _BAR, _KEY_HEIGHT, _BETWEEN = 8, 0.8, 0.5, 0.45
_MOST_MESSAGES = 60

Cells = list[tuple[int, Sequence[str]]]  # a column, and the colours that share the cell


def table_view(scene: Scene) -> Figure:
    instance = scene.instance
    cell = 0.3 if max(len(instance.nodes), len(instance.blocks)) <= 15 else 0.18
    messages = sorted(scene.messages, key=lambda message: scene.senders.index(message.sender))
    if len(messages) > _MOST_MESSAGES:
        messages = []
    names = [*map(short, instance.nodes), *(sender_name(sender) for sender, _ in messages)]
    left = max((width(name, _POINTS, True) for name in names), default=0) + 0.12
    longest = max((width(short(block), _POINTS) for block in instance.blocks), default=0)
    upright = longest < cell - 0.03
    top = (0.1 if upright else longest) + 0.1
    right, bottom = left + cell * len(instance.blocks), top + cell * len(instance.nodes)
    end = bottom + (_BETWEEN + cell * len(messages) if messages else 0)
    loaded = any(sender is not None for sender in scene.senders)
    loads = [_BAR + 0.25 + width(_load_words(scene, s), _POINTS) for s in scene.senders if loaded]
    sheet = Sheet(scene, max(right + max(loads, default=0), 5.2), end + _KEY_HEIGHT)
    for index, name in enumerate(instance.blocks):
        x, turn = left + cell * (index + 0.5), 0 if upright else 90
        sheet.text(x, top - 0.09, short(name), _POINTS, ha="center", va="bottom", rotation=turn)
    rows: list[tuple[Sender, Cells]] = []
    numbered = instance.numbered
    for node, held, needed in zip(instance.nodes, numbered.held, numbered.needed, strict=True):
        cells: Cells = [(block, [HAS]) for block in held]
        for block in needed:
            senders = scene.servers.get((node, instance.blocks[block]), [])
            cells.append((block, list(map(scene.colour, senders)) or [INK]))
        rows.append((node, cells))
    _draw_grid(sheet, scene, rows, left, top, cell)
    if messages:
        column = Labels(numbered).block
        verb = "XORs" if scene.field == 2 else "combines"
        sheet.text(left, bottom + _BETWEEN - 0.14, f"Messages: each {verb} its blocks", 9, GREY)
        rows = [(s, [(column(b), [scene.colour(s)]) for b in blocks]) for s, blocks in messages]
        _draw_grid(sheet, scene, rows, left, bottom + _BETWEEN, cell)
    if loaded:
        _draw_loads(sheet, scene, right + 0.15, top, cell)
    _draw_key(sheet, scene, end + 0.3)
    return sheet.figure


def _draw_grid(
    sheet: Sheet,
    scene: Scene,
    rows: list[tuple[Sender, Cells]],
    left: float,
    top: float,
    cell: float,
) -> None:
    shapes, fills = [], []
    for row, (node, cells) in enumerate(rows):
        y, sends = top + cell * row, node in scene.load
        colour, weight = (scene.colour(node), "bold") if sends else (INK, "normal")
        name = sender_name(node)
        sheet.text(left - 0.07, y + cell / 2, name, _POINTS, colour, ha="right", weight=weight)
        for column, colours in cells:
            stripe = cell / len(colours)
            for rank, fill in enumerate(colours):
                x = left + cell * column + stripe * rank
                shapes.append([(x, y), (x + stripe, y), (x + stripe, y + cell), (x, y + cell)])
                fills.append(fill)
    sheet.page.add_collection(PolyCollection(shapes, facecolors=fills), autolim=False)
    xs = [left + cell * column for column in range(len(scene.instance.blocks) + 1)]
    ys = [top + cell * row for row in range(len(rows) + 1)]
    rules = [[(x, top), (x, ys[-1])] for x in xs] + [[(left, y), (xs[-1], y)] for y in ys]
    sheet.page.add_collection(LineCollection(rules, colors="#e6e9ed", lw=0.8), autolim=False)


def _draw_loads(sheet: Sheet, scene: Scene, x: float, top: float, cell: float) -> None:
    sheet.text(x, top - 0.12, "Sends", 9, GREY)
    most = max(scene.load.values()) or 1
    for row, node in enumerate(scene.instance.nodes):
        if node in scene.load:
            y, length = top + cell * (row + 0.5), _BAR * scene.load[node] / most
            sheet.box(x, y - 0.35 * cell, length, 0.7 * cell, scene.colour(node))
            sheet.text(x + length + 0.06, y, _load_words(scene, node), _POINTS)


def _load_words(scene: Scene, sender: Sender) -> str:
    """Receivers are named where they fit, since colours repeat among many senders."""
    receivers = [node for (node, _), found in scene.servers.items() if sender in found]
    names = ", ".join(map(short, dict.fromkeys(receivers)))
    whom = f" of {names}" if 0 < len(names) <= 24 else ""
    sent, served = counted(scene.load[sender], scene.unit), counted(len(receivers), "request")
    return f"{sent} for {served}{whom}"


def _draw_key(sheet: Sheet, scene: Scene, y: float) -> None:
    sheet.box(0, y, 0.16, 0.16, HAS)
    sheet.text(0.22, y + 0.08, "has", 9, GREY)
    colours = [scene.colour(sender) for sender in scene.senders[:4]] or [INK]
    for rank, colour in enumerate(colours):
        sheet.box(0.7 + 0.18 * rank, y, 0.16, 0.16, colour)
    words = "needs, in the colour of each sender that serves it" if scene.senders else "needs"
    sheet.text(0.74 + 0.18 * len(colours), y + 0.08, words, 9, GREY)
