"""What the benchmark scripts share."""

import json
import platform
import subprocess
import sys
import time
from pathlib import Path
from random import Random

import psutil

import eic_sat
from eic_sat.base.process import usable_cores

ROOT = Path(__file__).resolve().parents[1]
MODELS = {"C": "centralized", "D": "decentralized", "T": "task"}


def machine():
    return f"{platform.machine()}, {usable_cores()} cores, Python {platform.python_version()}"


def checked(instance, model, **options):
    """Solve, and verify the result once more from its JSON."""
    solution = eic_sat.solve(instance, model, **options)
    assert eic_sat.verify(instance, solution.to_dict()).valid
    return solution


def commanded(instance, folder, *options):
    """The command's solution, its seconds, and the peak memory of it and its workers together."""
    source, result = Path(folder, "instance.json"), Path(folder, "solution.json")
    source.write_text(json.dumps(instance.to_dict()))
    command = [sys.executable, "-m", "eic_sat", "solve", source, "-o", result, *options]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        except psutil.Error:
            pass
        time.sleep(0.05)
    seconds, solution = time.perf_counter() - start, eic_sat.load_solution(result)
    assert process.returncode == 0 and eic_sat.verify(instance, solution).valid
    return solution, seconds, peak


def with_interval(statistic, families, draws=2000):
    """The statistic, and the middle 90% of its values when each family is resampled."""
    rng = Random(0)
    values = sorted(
        statistic([sample for own in families for sample in rng.choices(own, k=len(own))])
        for _ in range(draws)
    )
    whole = statistic([sample for own in families for sample in own])
    return f"{whole:.1f} ({values[draws // 20]:.1f} to {values[-1 - draws // 20]:.1f})"


def header(*titles):
    print(f"\n{machine()}\n")
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
