"""How soon the whole process ends: after its time limit, after Ctrl-C, and on an easy instance."""

import json
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from common import ROOT, header, row
from eic_sat.families import random_digraph, replica_layout

LIMIT = 4
RUNS = [
    ("SAT, G(60, .5)", lambda: random_digraph(60, 0.5, 0), "solve --exact"),
    ("building formulas, G(200, .5)", lambda: random_digraph(200, 0.5, 0), "solve --exact"),
    ("CP-SAT, G(100, .3)", lambda: random_digraph(100, 0.3, 0), "solve --exact --model task"),
    ("listing cliques, G(300, .9)", lambda: random_digraph(300, 0.9, 0), "cover"),
    ("bounds, G(1000, .05)", lambda: random_digraph(1000, 0.05, 0), "solve"),
    ("the LP, 16 nodes, 20,000 blocks", lambda: replica_layout(16, 20_000, 3, 0), "solve"),
    ("checking, 8 nodes, 200,000 blocks", lambda: replica_layout(8, 200_000, 3, 0), "solve"),
]


def seconds(*arguments, interrupt=None):
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    if interrupt is not None:
        time.sleep(interrupt)
        process.send_signal(signal.SIGINT)
    assert process.wait() in ((0, 3) if interrupt is None else (130,))
    return time.perf_counter() - start


def main():
    header("run", f"past a limit of {LIMIT} s", f"past Ctrl-C at {LIMIT} s")
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "instance.json"), Path(folder, "solution.json")
        for name, build, command in RUNS:
            source.write_text(json.dumps(build().to_dict()))
            common = "-m", "eic_sat", *command.split(), source, "-o", result, "--time-limit"
            ends = seconds(*common, LIMIT), seconds(*common, 60, interrupt=LIMIT)
            row(name, *(f"{end - LIMIT:.2f} s" for end in ends))
    example = "-m", "eic_sat", "solve", "--exact", ROOT / "instances" / "paper-separation.json"
    whole, bare = (median(seconds(*c) for _ in range(11)) for c in (example, ("-c", "pass")))
    print(f"\nThe five-node example takes {whole:.2f} s, and an empty Python {bare:.2f} s.")


if __name__ == "__main__":
    main()
