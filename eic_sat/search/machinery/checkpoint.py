"""Keep each part's code, bound and refuted cubes in a file, and go on from there.

The file is trusted: its checksum catches damage, and nothing proves its refutations again.
"""

import contextlib
import hashlib
import json
import os
import time
from collections.abc import Callable, Iterator
from typing import Any

from eic_sat.algebra.gf2 import bits, mask_of
from eic_sat.base import limits
from eic_sat.base.atomic import is_stream, write_text
from eic_sat.base.labels import described, printable
from eic_sat.errors import InstanceError
from eic_sat.problem.code import Row
from eic_sat.problem.masks import Problem
from eic_sat.problem.solution import Solution
from eic_sat.proofs.kinds.chain import Turns
from eic_sat.proofs.witness import proved_elsewhere
from eic_sat.search import tuning
from eic_sat.search.encodings.cubes import FORMULA_VERSION, Question, merged_cubes
from eic_sat.search.machinery.cube_facts import REFUTED, CubeFact
from eic_sat.search.machinery.division import Division
from eic_sat.search.machinery.runner import Runner
from eic_sat.search.machinery.state import SearchState

FORMAT = "eic-sat-checkpoint/1"
_STORED_CHAIN = "a chain"  # the format has no other mark for a bound that is one


class Checkpoint:
    """Making one reads and checks the file, if it is there. `fingerprint` is the instance's."""

    def __init__(
        self, path: str | os.PathLike[str], fingerprint: str, template: Solution, problem: Problem
    ) -> None:
        self.path, self._senders = path, problem.senders
        self._identity = {
            "format": FORMAT,
            "instance": fingerprint,
            "model": template.model,
            "split": template.split,
            "field": template.field,
            "formula version": FORMULA_VERSION,
            "order of nodes and blocks": _digest_of(problem, problem.senders),
        }
        self._parts: dict[str, Any] = {}
        if is_stream(path):
            raise self._refusal("a checkpoint must be an ordinary file")
        if os.path.exists(path):
            self._parts = self._read()

    def fitting(self, parts: Division, others: Iterator[Division]) -> Division:
        """Of these ways to divide the problem, the first that restores the most blocks."""

        def restored(parts: Division) -> int:
            pairs = zip(self._keys(parts), parts.states, strict=True)
            return sum(state.problem.size for key, state in pairs if key in self._parts)

        if not self._parts or restored(parts) == sum(state.problem.size for state in parts.states):
            return parts
        return max([parts, *others], key=restored)

    @contextlib.contextmanager
    def keeping(self, parts: Division, runner: Runner) -> Iterator[Runner]:
        """Restore the states, and give a runner that saves them as they advance."""
        keys, states = self._keys(parts), parts.states
        for key, state in zip(keys, states, strict=True):
            if key in self._parts:
                _restore(state, self._parts[key])
        saved: object = None
        due = 0.0

        def save() -> None:
            nonlocal saved, due
            start, mark = (
                time.monotonic(),
                [(s.lower, s.upper, s.proofs.refutations) for s in states],
            )
            if mark != saved:
                self._parts.update(zip(keys, map(_stored, states), strict=True))
                content = {**self._identity, "parts": self._parts}
                try:
                    write_text(self.path, json.dumps({**content, "checksum": _digest(content)}))
                    saved = mark
                except InstanceError as error:
                    runner.warn(f"the checkpoint was not saved: {error}")
                due = start + max(
                    tuning.Reporting.pause_seconds,
                    tuning.Reporting.pause_factor * (time.monotonic() - start),
                )

        def save_if_due() -> None:
            if time.monotonic() >= due:
                save()

        try:
            yield runner.with_chore(save_if_due)
        except KeyboardInterrupt:
            save()
            raise
        save()

    def _keys(self, parts: Division) -> list[str]:
        senders = self._senders if parts.contraction is None else 0
        return [_digest_of(state.problem, senders) for state in parts.states]

    def _read(self) -> dict[str, Any]:
        try:
            limits.require_at_most(os.path.getsize(self.path), limits.MAX_FILE_BYTES, "bytes")
            with open(self.path, "rb") as file:
                content = json.load(file)
            whole = content.pop("checksum") == _digest(content)
        except OSError as error:
            raise self._refusal(f"cannot read: {error.strerror}") from error
        except (ValueError, RecursionError, AttributeError, TypeError, KeyError):
            whole = False
        if not whole:
            raise self._refusal("it is damaged, or is not a checkpoint")
        for key, wanted in self._identity.items():
            if content.get(key) != wanted:
                stated = (
                    ""
                    if key.startswith(("instance", "order"))
                    else f", {described(content.get(key))}"
                )
                raise self._refusal(f"this checkpoint was made for another {key}{stated}")
        return dict(content["parts"])

    def _refusal(self, cause: str) -> InstanceError:
        return InstanceError(f"{printable(os.fspath(self.path))}: {cause}")


def _stored(state: SearchState) -> dict[str, Any]:
    """Nodes go by their numbers in the whole problem."""
    outer = state.problem.outer_node
    questions: dict[bool, list[dict[str, Any]]] = {False: [], True: []}
    for question in state.proofs.questions(state.lower):
        item = _renumbered(question, outer)._asdict()
        if not question.orders:
            del item["orders"]
        item["refuted"] = merged_cubes(state.proofs.cubes(REFUTED, question))
        questions[bool(question.orders)].append(item)
    code = [[outer(sender), blocks, *[own] * bool(own)] for sender, blocks, own in state.code]
    turns = list(map(outer, state.turns))
    words = state.bound.proof
    bound = state.lower, words, state.bound.all_codes and words != _STORED_CHAIN
    stored = {"code": code, "bound": bound, "turns": turns, "questions": questions[False]}
    # These have a key of their own, so that an older release does not take them for the others.
    return stored | {"eliminations": questions[True]}


def _restore(state: SearchState, stored: dict[str, Any]) -> None:
    inner, rows = state.problem.inner_node, stored["code"]
    state.take([Row(inner(sender), *map(tuple, rest)) for sender, *rest in rows])
    value, words, *all_codes = stored["bound"]
    state.take(state.bound_of(Turns(list(map(inner, stored.get("turns", ()))))))
    state.take(proved_elsewhere(value, words, any(all_codes) or words == _STORED_CHAIN))
    for item in [*stored["questions"], *stored.get("eliminations", ())]:
        question = Question(*(item.get(key, ()) for key in Question._fields))
        state.proofs.resumed.append(question := _renumbered(question, inner))
        for case, signs in item["refuted"]:
            state.take(CubeFact(REFUTED, question, (tuple(case), tuple(signs))))


def _renumbered(question: Question, number: Callable[[int], int]) -> Question:
    """With the arcs reversed, a node goes by its block, and so keeps its number."""
    chain = ((u if question.transposed else number(u), block) for u, block in question.chain)
    orders = (tuple((number(u), block) for u, block in order) for order in question.orders)
    return question._replace(chain=tuple(chain), orders=tuple(orders))


def _digest_of(problem: Problem, senders: int) -> str:
    """The same whether or not the part is compact. `senders` are those of the whole."""
    masks = problem.holders + problem.needers
    if problem.node_origin:
        masks = tuple(mask_of(map(problem.outer_node, bits(nodes))) for nodes in masks)
    return _digest([f"{mask:x}" for mask in (senders, *masks)])


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
