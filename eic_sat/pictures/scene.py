"""What a picture shows: the requests, and under a plan, which senders serve each of them."""

from collections import Counter

from eic_sat.check.decoding import Derived
from eic_sat.pictures.lettering import short
from eic_sat.problem.coded import summands
from eic_sat.problem.instance import Instance
from eic_sat.problem.messages import Message, Request
from eic_sat.problem.solution import CENTRALIZED, TASK, Solution
from eic_sat.problem.words import counted, definition, over_field

INK, GREY, PALE = "#1b1f24", "#66707c", "#eef0f3"
# Each is dark enough to carry white letters.
PALETTE = (
    "#0072b2", "#d55e00", "#00876c", "#8e4fb0", "#b8860b", "#c2185b",
    "#1497ad", "#6b8e23", "#7a4b32", "#3f3fa8", "#d1699f", "#4f6672",
)  # fmt: skip
_MOST_LISTED = 10_000  # requests; more than any view that names their messages can hold
_SUMS = 4  # definitions that are written out
_MODEL_NAMES = {TASK: "task-based"}

Sender = str | None  # None is the server


class Scene:
    """An instance, already split if its plan is, and a valid plan for it or none."""

    def __init__(self, instance: Instance, solution: Solution | None) -> None:
        self.instance, self.solution = instance, solution
        self.messages: tuple[Message, ...] = ()
        self.field = 2 if solution is None else solution.field
        self.servers: dict[Request, list[Sender]] = {}
        self.uses: dict[Request, tuple[int, ...]] = {}
        if solution is not None:
            self.messages = solution.messages
            if solution.model == CENTRALIZED:
                self.messages = tuple(m._replace(sender=None) for m in solution.messages)
            one_sender = solution.model == TASK
            sender_at = [message.sender for message in self.messages].__getitem__
            given = self.messages, one_sender, solution.field, (), instance.coded
            derived = Derived(instance.has, instance.needs, *given)
            for node, block, used, _ in solution.decoding or derived:
                self.servers[node, block] = list(dict.fromkeys(map(sender_at, used)))
                if len(self.uses) < _MOST_LISTED:
                    self.uses[node, block] = used
        self.sent: Counter[Sender] = Counter(message.sender for message in self.messages)
        self.load, self.unit = self.sent, "message"
        if solution is not None and solution.weighted:
            self.load, self.unit = Counter(), "byte"
            for (sender, _), length in zip(self.messages, solution.message_lengths, strict=True):
                self.load[sender] += length
        self.served: Counter[Sender] = Counter(s for found in self.servers.values() for s in found)
        self.senders: list[Sender] = [s for s in (None, *instance.nodes) if s in self.load]
        self._rank = {sender: rank for rank, sender in enumerate(self.senders)}

    def colour(self, sender: Sender) -> str:
        """Colours repeat past the palette, so pictures also name each sender."""
        return PALETTE[self._rank[sender] % len(PALETTE)] if sender in self._rank else GREY

    @property
    def title(self) -> str:
        return short(self.instance.name or "Embedded index coding problem", 60)

    @property
    def subtitle(self) -> list[str]:
        instance, solution = self.instance, self.solution
        requests = instance.numbered.request_count
        cut = solution is not None and (solution.split > 1 or solution.parts)
        unit = "part" if cut else "block"
        size = (
            f"{counted(len(instance.nodes), 'node')}, {counted(len(instance.blocks), unit)}, "
            f"{counted(requests, 'request')}"
        )
        named = [block for block in instance.coded if not summands(block)]
        sums = [short(f"{b} = {definition(instance.coded[b])}", 70) for b in named[:_SUMS]]
        sums += [f"and {len(named) - _SUMS:,} more coded blocks"] * (len(named) > _SUMS)
        if solution is None:
            return [size, *sums]
        model = _MODEL_NAMES.get(solution.model, solution.model)
        rate = "" if solution.split == 1 else f" at rate {solution.rate}"
        rate += over_field(solution.field)
        lines = [size, f"{model} plan of {counted(solution.length, 'message')}{rate}"]
        if solution.weighted:
            plain = sum(solution.sizes.values())
            lines.append(f"{counted(self.load.total(), 'byte')} against {plain:,} plain")
        return lines + sums


def sender_name(sender: Sender) -> str:
    return "server" if sender is None else short(sender)
