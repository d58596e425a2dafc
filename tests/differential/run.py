"""Run the differential suite for as long as you like, and shrink the first failure.

    python tests/differential/run.py --minutes 10

A failure prints its seed, and the smallest instance found that still fails, as JSON.
"""

import argparse
import json
import sys
import time
from itertools import count
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

import claims
import eic_sat
import layouts
import sources


def shrunk(nodes, seed, fault, deadline):
    """Drop sources, then blocks and nodes, while something is still wrong."""
    names = [source.name for source in sources.SOURCES]
    for name in reversed(names[:]):
        fewer = [other for other in names if other != name]
        if fewer and (found := claims.fault(nodes, seed, fault.models, fewer)):
            names, fault = fewer, found
    faults = [fault]

    def fails(instance):
        version = layouts.as_nodes(instance)
        found = layouts.is_sendable(version) and claims.fault(version, seed, *fault[1:])
        faults.extend([found] * bool(found))
        return found

    left = max(0, deadline - time.monotonic())
    smallest = eic_sat.shrink(layouts.as_instance(nodes), fails, time_limit=left)
    nodes, fault = layouts.as_nodes(smallest), faults[-1]
    return nodes, fault


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--shrink-minutes", type=float, default=5)
    parser.add_argument("--first-seed", type=int, default=int(time.time()))
    parser.add_argument("--model", action="append", choices=claims.MODELS, help="default: all")
    options = parser.parse_args()
    deadline = time.monotonic() + 60 * options.minutes
    for seed in count(options.first_seed):
        nodes = layouts.layout(seed)
        if fault := claims.fault(nodes, seed, options.model or claims.MODELS):
            print(f"seed {seed}: {fault.text}", flush=True)
            nodes, fault = shrunk(
                nodes, seed, fault, time.monotonic() + 60 * options.shrink_minutes
            )
            print(
                f"shrunk: {fault.text}", json.dumps(layouts.as_instance(nodes).to_dict()), sep="\n"
            )
            return 1
        if time.monotonic() > deadline:
            print(f"seeds {options.first_seed} to {seed}: nothing is wrong")
            return 0


if __name__ == "__main__":
    sys.exit(main())
