"""`repair` beside resending the lost messages, and beside solving the unserved requests afresh.

The repair is timed as a whole command. Resending has a dash where nobody can send some message.
Solving afresh gets the default 10 s, and lets nodes use what they have recovered, except in T.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random

import eic_sat
from common import MODELS, header, row
from eic_sat.base.positions import as_ranges
from eic_sat.search.repairs import codes
from eic_sat.search.repairs.residues import afresh
from eic_sat.search.repairs.situation import Situation, reported

LOSSY = {"family": "lossy-broadcast", "p": 0.3}
LAYOUT = {"family": "replica-layout", "nodes": 8, "blocks": 2000, "copies": 3}
CASES = [  # the instance, the model, a node's chance to miss a message, and if a sender dies
    (LOSSY | {"nodes": 200, "blocks": 2000}, "C", 0.1, False),
    (LOSSY | {"nodes": 200, "blocks": 2000}, "D", 0.1, True),
    (LOSSY | {"nodes": 30, "blocks": 500}, "D", 0.3, False),
    (LOSSY | {"nodes": 30, "blocks": 500}, "D", 0, True),
    (LOSSY | {"nodes": 30, "blocks": 500}, "T", 0.1, True),
    (LAYOUT, "D", 0, True),
    (LAYOUT, "D", 0.1, False),
    (LAYOUT, "T", 0.1, True),
]


def mishap(instance, plan, chance, dies):
    """The busiest sender dies halfway through its messages."""
    rng, senders = Random(1000), [message.sender for message in plan.messages]
    lost = {
        u: [p for p, s in enumerate(senders) if s != u and rng.random() < chance]
        for u in instance.nodes
    }
    failed = [max(instance.nodes, key=senders.count)] * dies
    own = [position for position, sender in enumerate(senders) if sender in failed]
    return failed, lost | {None: own[len(own) // 2 :]}


def commanded(instance, plan, failed, lost, folder):
    paths = [Path(folder, name) for name in ("instance.json", "plan.json", "repaired.json")]
    for path, content in zip(paths, (instance, plan), strict=False):
        path.write_text(json.dumps(content.to_dict()))
    options = [f"--failed={node}" for node in failed]
    options += [f"--lost={f'{u}=' if u else ''}{as_ranges(own)}" for u, own in lost.items() if own]
    start, command = time.perf_counter(), [sys.executable, "-m", "eic_sat", "repair", *paths[:2]]
    subprocess.run([*command, *options, "-o", paths[2]], stdout=subprocess.DEVNULL, check=True)
    seconds, repaired = time.perf_counter() - start, eic_sat.load_solution(paths[2])
    assert eic_sat.verify(instance, repaired).valid
    return repaired, seconds


def baselines(instance, plan, failed, lost):
    situation = Situation(instance, plan, reported(instance, plan, failed, lost))
    again = [situation.code[position] for position in codes.lost_and_needed(situation)]
    able = all(
        any(own.issuperset(m.blocks) for own in situation.rich_stores.values()) for m in again
    )
    return len(again) if able else "-", eic_sat.solve(afresh(situation).instance, plan.model).length


def main():
    header(
        "instance",
        "model",
        "loss",
        "a sender dies",
        "plan",
        "resending",
        "afresh",
        "repair",
        "bound",
        "seconds",
    )
    for arguments, quantity, chance, dies in CASES:
        instance = eic_sat.generate(seed=1000, **arguments)
        plan = eic_sat.solve(
            instance, MODELS[quantity], time_limit=10 if len(instance.nodes) > 30 else 3
        )
        failed, lost = mishap(instance, plan, chance, dies)
        with tempfile.TemporaryDirectory() as folder:
            repaired, seconds = commanded(instance, plan, failed, lost, folder)
        name = f"{arguments['family']} {arguments['nodes']}, {arguments['blocks']}"
        ours = len(repaired.new_messages), repaired.repairs[-1].lower_bound, f"{seconds:.1f}"
        row(
            name,
            quantity,
            chance,
            "yes" if dies else "no",
            plan.length,
            *baselines(instance, plan, failed, lost),
            *ours,
        )


if __name__ == "__main__":
    main()
