"""Folders of files on which to carry out a plan."""

import json
import random

from eic_sat import Instance, Solution
from eic_sat.base.file_names import file_name
from eic_sat.check.decoding import Derived
from eic_sat.problem.messages import Message
from eic_sat.transfer.decoder import decode
from eic_sat.transfer.encoder import encode

TRIANGLE = Instance(
    has={"a": ["B", "C"], "b": ["A", "C"], "c": ["A", "B"]},
    needs={"a": ["A"], "b": ["B"], "c": ["C"]},
)
TRIANGLE_TASKS = [("a", ["B", "C"]), ("b", ["A"])]
TRIANGLE_HALVES = [("a", ["B#1", "C#1"]), ("b", ["A#1", "C#2"]), ("c", ["A#2", "B#2"])]


def planned(instance, rows, model="decentralized", split=1):
    """The solution with these (sender, blocks) messages, which must serve every request."""
    parts = instance.split(split)
    messages = tuple(Message(sender, tuple(blocks)) for sender, blocks in rows)
    decoding = tuple(Derived(parts.has, parts.needs, tuple(messages), model == "task"))
    assert len(decoding) == len(parts.requests)
    return Solution(model, messages, decoding, split=split)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def flip(path, position):
    data = bytearray(path.read_bytes())
    data[position] ^= 1
    path.write_bytes(data)


class Exchange:
    """Each node has a folder with only its own blocks; `air` holds the messages."""

    def __init__(self, root, instance, solution, sizes=None, seed=0):
        self.root, self.instance, self.solution = root, instance, solution
        self.air = root / "air"
        generator = random.Random(seed)
        sizes = sizes or [50] * len(instance.blocks)
        self.data = {b: generator.randbytes(n) for b, n in zip(instance.blocks, sizes, strict=True)}
        holders = dict(instance.has)
        if solution.model == "centralized":
            holders[None] = instance.blocks
        for node, blocks in holders.items():
            self.home(node).mkdir(parents=True)
            for block in blocks:
                (self.home(node) / file_name(block)).write_bytes(self.data[block])

    def home(self, node):
        return self.root / "home" / (node or "server")

    def out(self, node):
        return self.root / "out" / node

    def message(self, position):
        return self.air / f"message-{position}.eic"

    def plan_file(self):
        path = self.root / "plan.json"
        path.write_text(json.dumps(self.solution.to_dict()))
        return path

    def send(self, node, force=False):
        return encode(self.solution, node, self.home(node), self.air, force)

    def send_all(self):
        for node in [None] if self.solution.model == "centralized" else self.instance.nodes:
            self.send(node)
        return self

    def receive(self, node, force=False):
        return decode(self.solution, node, self.home(node), self.air, self.out(node), force)

    def wanted(self, node):
        return {file_name(block): self.data[block] for block in self.instance.needs[node]}

    def check_all_recover(self):
        for node in self.instance.nodes:
            assert self.receive(node).problems == []
            assert contents(self.out(node)) == self.wanted(node)
