"""Run a study from start to end."""

import contextlib
import itertools
import pickle
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

from eic_sat.engines.process import usable_cores
from eic_sat.errors import InstanceError
from eic_sat.instance import Instance
from eic_sat.study.batches import Pool
from eic_sat.study.cases import Case, open_case
from eic_sat.study.cluster import cluster_pool
from eic_sat.study.collator import Collator
from eic_sat.study.dispatch import Dispatcher
from eic_sat.study.intake import Intake
from eic_sat.study.ledger import Ledger, open_ledger
from eic_sat.study.local import local_pool
from eic_sat.study.measure import measure
from eic_sat.study.plan import Plan
from eic_sat.study.rows import Outcome
from eic_sat.study.sources import Source
from eic_sat.study.table import open_table

_WAKE_SECONDS = 0.2


class Observer(Protocol):
    """Calls may come from different threads."""

    def outcome(self, outcome: Outcome) -> None: ...

    def remark(self, text: str) -> None: ...

    def status(self, text: str) -> None: ...


def run_study(
    sources: Iterable[Source],
    plan: Plan,
    observer: Observer,
    *,
    csv: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Give `observer` each instance's outcome, reusing the rows in `csv` and adding the rest.

    After Ctrl-C, every finished row has been saved and passed on.
    """
    cores = jobs or usable_cores()
    stream = iter(sources)
    head = list(itertools.islice(stream, 2))
    if not head:
        raise InstanceError("there are no instances in the input")
    lone = head[0].content if len(head) == 1 else None
    if isinstance(lone, InstanceError):
        raise lone
    with contextlib.ExitStack() as stack:
        pool: Pool
        if scheduler is None:
            pool = stack.enter_context(local_pool(cores))
        else:
            pool = stack.enter_context(cluster_pool(scheduler, observer.remark))
        table = ledger = None
        if csv is not None:
            table = stack.enter_context(open_table(csv))
            ledger = stack.enter_context(open_ledger())
            ledger.add(table.rows())
            table.repair()
        collator = Collator(plan, table, observer.outcome)
        if lone is not None and scheduler is None:
            case = _admitted(0, head[0], plan, ledger, observer)
            _run_here(case, lone, plan, cores, collator, observer.status)
        else:
            cases = _shippable(itertools.chain(head, stream), plan, ledger, observer)
            _run_on(pool, cases, plan, collator)


def _admitted(
    index: int, source: Source, plan: Plan, ledger: Ledger | None, observer: Observer
) -> Case:
    if isinstance(source.content, Instance):
        for warning in source.content.warnings:
            observer.remark(warning)
    return open_case(index, source, plan, ledger, observer.remark)


def _shippable(
    sources: Iterable[Source], plan: Plan, ledger: Ledger | None, observer: Observer
) -> Iterator[Case]:
    for index, source in enumerate(sources):
        case = _admitted(index, source, plan, ledger, observer)
        if case.steps:
            case.pickled = pickle.dumps(source.content)
        yield case


def _run_here(
    case: Case,
    instance: Instance,
    plan: Plan,
    cores: int,
    collator: Collator,
    status: Callable[[str], None],
) -> None:
    """A lone instance has all the cores for each of its rows."""
    collator.admit(case)
    results = measure(instance, case.steps[:], case.known, plan, cores)
    try:
        while case.steps:
            model, method = case.steps[0]
            number = len(plan.steps) - len(case.steps) + 1
            status(f"row {number} of {len(plan.steps)}: {method}, {model}")
            case.record(next(results))
            collator.advance()
    finally:
        collator.close()


def _run_on(pool: Pool, cases: Iterable[Case], plan: Plan, collator: Collator) -> None:
    """This thread only reads, so a stalled input delays no row, and Ctrl-C tears none."""
    intake, stop, ended = Intake(), threading.Event(), threading.Event()
    failures: list[BaseException] = []

    def dispatch() -> None:
        try:
            with contextlib.closing(collator):
                Dispatcher(plan, intake, pool, collator).run(stop)
        except BaseException as error:
            failures.append(error)
        finally:
            intake.close()
            ended.set()

    threading.Thread(target=dispatch, daemon=True).start()
    try:
        for case in cases:
            if not intake.put(case):
                break
        intake.close()
        while not ended.wait(_WAKE_SECONDS):
            pass
    finally:
        stop.set()
        ended.wait()
    if failures:
        raise failures[0]
