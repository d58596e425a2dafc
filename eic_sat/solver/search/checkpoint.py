"""Keep each part's code, bound and refuted cubes in a file, and go on from there.

The file is trusted: its checksum catches damage, and nothing proves its refutations again.
"""

import contextlib
import hashlib
import json
import os
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from eic_sat.base import limits
from eic_sat.base.atomic import is_stream, require_writable, write_text
from eic_sat.base.fields import Terms, coefficients_of, terms
from eic_sat.base.labels import described, printable
from eic_sat.errors import InstanceError
from eic_sat.solution import Solution
from eic_sat.solver.bounds.bound import Bound
from eic_sat.solver.encodings.cubes import FORMULA_VERSION, Question, merged_cubes
from eic_sat.solver.problem import Problem, Row
from eic_sat.solver.search.proofs import REFUTED, CubeFact
from eic_sat.solver.search.runner import Runner
from eic_sat.solver.search.state import SearchState

FORMAT = "eic-sat-checkpoint/1"
_PAUSE_SECONDS, _PAUSE_FACTOR = 0.5, 20  # between saves: at least this, and times the last save


class Checkpoint:
    """Making one reads and checks the file, if it is there. `fingerprint` is the instance's."""

    def __init__(
        self, path: str | os.PathLike[str], fingerprint: str, template: Solution, problem: Problem
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InstanceError(f"checkpoint must be a path, not {described(path)}")
        require_writable(path)
        self.path = path
        self._identity = {
            "format": FORMAT,
            "instance": fingerprint,
            "model": template.model,
            "split": template.split,
            "field": template.field,
            "formula version": FORMULA_VERSION,
            "order of nodes and blocks": _digest_of(problem),
        }
        self._parts: dict[str, Any] = {}
        if is_stream(path):
            raise self._refusal("a checkpoint must be an ordinary file")
        if os.path.exists(path):
            self._parts = self._read()

    @contextlib.contextmanager
    def keeping(self, states: Sequence[SearchState], runner: Runner) -> Iterator[Runner]:
        """Restore the states, and give a runner that saves them as they advance."""
        keys = [_digest_of(state.problem) for state in states]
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
                    if (warning := f"the checkpoint was not saved: {error}") not in runner.warnings:
                        runner.warnings.append(warning)
                due = start + max(_PAUSE_SECONDS, _PAUSE_FACTOR * (time.monotonic() - start))

        def pulse() -> float:
            if time.monotonic() >= due:
                save()
            return runner.pulse()

        try:
            yield replace(runner, pulse=pulse, lasting=True)
        except KeyboardInterrupt:
            save()
            raise
        save()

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
    questions = [
        {**question._asdict(), "refuted": merged_cubes(state.proofs.cubes(REFUTED, question))}
        for question in state.proofs.questions(state.lower)
    ]
    code = [
        [*row, coefficients_of(row.blocks)] if type(row.blocks) is Terms else row
        for row in state.code
    ]
    return {"code": code, "bound": state.bound, "questions": questions}


def _restore(state: SearchState, stored: dict[str, Any]) -> None:
    state.take(
        [Row(s, terms(blocks, rest[0] if rest else ())) for s, blocks, *rest in stored["code"]]
    )
    state.take(Bound(*stored["bound"]))
    for item in stored["questions"]:
        chain = tuple((node, block) for node, block in item["chain"])
        question = Question(item["central"], item["length"], chain, item["transposed"])
        state.proofs.resumed.append(question)
        for case, signs in item["refuted"]:
            state.take(CubeFact(REFUTED, question, (tuple(case), tuple(signs))))


def _digest_of(problem: Problem) -> str:
    return _digest([f"{mask:x}" for mask in (problem.senders, *problem.holders, *problem.needers)])


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
