"""An instance on its way through a study: the rows that it has, and the steps that remain."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from eic_sat.instance import Instance
from eic_sat.solution import TASK
from eic_sat.study.cells import DIGEST_LENGTH
from eic_sat.study.ledger import Ledger
from eic_sat.study.plan import Plan, Step
from eic_sat.study.rows import ERROR, REVISED, Outcome, Result, Subject
from eic_sat.study.sources import Source

# Past these, release 0.1.0 could give a false task bound. They must not follow the solver's tuning.
_SAFE_NEIGHBOURHOOD, _SAFE_REQUESTS = 22, 3000
_DISTRUSTED = "some task rows from eic-sat 0.1.0 may have too high a bound, and are computed again"


@dataclass
class Case:
    """`known` holds every result, old or new, and `unsaved` those not yet in the table."""

    index: int
    subject: Subject
    steps: list[Step]
    known: list[Result]
    unsaved: list[Result] = field(default_factory=list)
    pickled: bytes = b""  # the instance, for as long as a worker may need it
    suspect: bool = False  # a worker died while holding it

    def record(self, result: Result | None) -> None:
        """Finish the next step; None when its method does not apply."""
        del self.steps[0]
        if result is not None:
            self.known.append(result)
            self.unsaved.append(result)
        if not self.steps:
            self.pickled = b""

    def fail(self, cause: str) -> None:
        """Finish the next step with an error."""
        model, method = self.steps[0]
        self.record(Result(model, method, ERROR, note=cause))

    def outcome(self, plan: Plan) -> Outcome:
        found = {(result.model, result.method): result for result in self.known}
        results = [found[step].informed(self.known) for step in plan.steps if step in found]
        return Outcome(self.subject, results)


def open_case(
    index: int, source: Source, plan: Plan, ledger: Ledger | None, remark: Callable[[str], None]
) -> Case:
    """Start from the rows that the table already has. A broken source fails every step."""
    subject, known = _subject(source, plan), list[Result]()
    if ledger is not None:
        digest = _digest(source, subject)
        occurrence = ledger.claim(digest)
        subject = subject._replace(occurrence=occurrence, digest=digest)
        known = ledger.results(digest, occurrence)
        if isinstance(source.content, Instance) and _had_false_task_bounds(source.content):
            subject = subject._replace(task_digest=REVISED + digest[1:])
            old = {(result.model, result.method) for result in known}
            known = [result for result in known if result.model != TASK]
            known += ledger.results(subject.task_digest, occurrence)
            if old.intersection(plan.steps) - {(result.model, result.method) for result in known}:
                remark(_DISTRUSTED)
    done = {(result.model, result.method) for result in known}
    case = Case(index, subject, [step for step in plan.steps if step not in done], known)
    while case.steps and not isinstance(source.content, Instance):
        case.fail(str(source.content))
    return case


def _had_false_task_bounds(instance: Instance) -> bool:
    """Whether release 0.1.0 could prove too much here. Tables on disk depend on this test."""
    needers = Counter(block for blocks in instance.needs.values() for block in blocks)
    widths = (sum(needers[block] for block in instance.has[node]) for node in instance.senders)
    return needers.total() > len(needers) and (
        needers.total() > _SAFE_REQUESTS or any(width > _SAFE_NEIGHBOURHOOD for width in widths)
    )


def _subject(source: Source, plan: Plan) -> Subject:
    instance = source.content
    if not isinstance(instance, Instance):
        return Subject(source.name, plan.time_limit, plan.seed)
    stated = instance.metadata.get("parameters")
    parameters: dict[str, Any] = dict(stated) if isinstance(stated, dict) else {}
    family, n, p = parameters.pop("family", ""), parameters.get("n"), parameters.get("p")
    return Subject(
        source.name,
        plan.time_limit,
        plan.seed,
        nodes=len(instance.nodes),
        blocks=len(instance.blocks),
        requests=sum(map(len, instance.needs.values())),
        family=str(family),
        n=n if type(n) is int and _modest(n) else None,
        p=float(p) if isinstance(p, int | float) and _modest(p) else None,
        parameters=" ".join(f"{key}={value}" for key, value in parameters.items()),
    )


def _modest(number: float) -> bool:
    return 0 <= number < 2**53


def _digest(source: Source, subject: Subject) -> str:
    """What the rows depend on. Tables on disk hold these digests, so the recipe must stay."""
    instance = source.content
    content: object
    if isinstance(instance, Instance):
        nodes = [
            (node, sorted(instance.has[node]), sorted(instance.needs[node]))
            for node in sorted(instance.nodes)
        ]
        content = [nodes, sorted(instance.listeners), subject.family, subject.parameters]
    else:
        content = [source.name, str(instance)]
    text = json.dumps([content, float(subject.time_limit), subject.seed])
    return hashlib.sha256(text.encode()).hexdigest()[:DIGEST_LENGTH]
