"""What the benchmark scripts share."""

import platform
from pathlib import Path

import eic_sat
from eic_sat.base.machine import usable_cores

ROOT = Path(__file__).resolve().parents[1]
MODELS = {"C": "centralized", "D": "decentralized", "T": "task"}


def machine():
    return f"{platform.machine()}, {usable_cores()} cores, Python {platform.python_version()}"


def checked(instance, model, **options):
    """Solve, and verify the result once more from its JSON."""
    solution = eic_sat.solve(instance, model, **options)
    assert eic_sat.verify(instance, solution.to_dict()).valid
    return solution


def header(*titles):
    print(f"\n{machine()}\n")
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
