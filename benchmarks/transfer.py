"""Time `encode` and `decode` beside copying and hashing the bytes that each of them reads.

    python benchmarks/transfer.py [--mib 1024] [--files 10000] [--repeats 3] [--folder DIR]

Each step is a process of its own, start-up included, and the best of the repeats counts. Files are
in the page cache if they fit. Peak memory comes from wait4, so this needs a POSIX system.
"""

import argparse
import filecmp
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MIB = 2**20
PROGRAM = [sys.executable, "-m", "eic_sat"]
COPY_AND_HASH = """
import hashlib, os, sys
out, *folders = sys.argv[1:]
os.mkdir(out)
buffer = memoryview(bytearray(2**20))
for folder in folders:
    for entry in os.scandir(folder):
        digest = hashlib.sha256()
        with open(entry, "rb", buffering=0) as source, open(f"{out}/{entry.name}", "wb") as copy:
            while count := source.readinto(buffer):
                digest.update(buffer[:count])
                copy.write(buffer[:count])
        digest.digest()
"""


def prepare(root: Path, messages: int, width: int, size: int) -> list[str]:
    """Messages of `width` blocks each. The receiver needs the first of each, and has the rest."""
    rows = [[f"D{message}-{index}" for index in range(width)] for message in range(messages)]
    generator = random.Random(0)
    for folder in ("sender", "receiver"):
        (root / folder).mkdir()
    for row in rows:
        for block in row:
            chunk = generator.randbytes(min(size, MIB))
            with (root / "sender" / block).open("wb") as file:
                for offset in range(0, size, MIB):
                    file.write(chunk[: size - offset])
        for block in row[1:]:
            os.link(root / "sender" / block, root / "receiver" / block)
    plan = {
        "model": "task",
        "messages": [{"sender": "sender", "blocks": row} for row in rows],
        "decoding": [
            {"node": "receiver", "block": row[0], "messages": [position], "side": row[1:]}
            for position, row in enumerate(rows)
        ],
    }
    (root / "plan.json").write_text(json.dumps(plan))
    return [row[0] for row in rows]


def measure(command: list[str], root: Path, output: str, repeats: int) -> tuple[float, float]:
    """The least seconds and the most megabytes over the repeats."""
    times, peaks = [], []
    for _ in range(repeats):
        shutil.rmtree(root / output, ignore_errors=True)
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=root, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        times.append(time.perf_counter() - start)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        peaks.append(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
    return min(times), max(peaks)


def run_case(root: Path, name: str, needed: list[str], repeats: int) -> None:
    steps = [
        ("encode", "--node sender --blocks sender", "air", ["sender"]),
        ("decode", "--node receiver --blocks receiver --messages air", "out", ["air", "receiver"]),
    ]
    for step, options, output, inputs in steps:
        copying = [sys.executable, "-c", COPY_AND_HASH, "copy", *inputs]
        baseline, _ = measure(copying, root, "copy", repeats)
        shutil.rmtree(root / "copy")
        command = [*PROGRAM, step, "plan.json", *options.split(), "--out", output]
        seconds, peak = measure(command, root, output, repeats)
        figures = f"{seconds:.2f} | {baseline:.2f} | {seconds / baseline:.2f} | {peak:.0f}"
        print(f"| {name} | {step} | {figures} |", flush=True)
    if not all(filecmp.cmp(root / "sender" / b, root / "out" / b, shallow=False) for b in needed):
        sys.exit(f"{name}: a recovered file differs")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--mib", type=int, default=1024, help="size of a large block")
    parser.add_argument("--files", type=int, default=10_000, help="messages of small blocks")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", help="where to work; it needs six times --mib")
    arguments = parser.parse_args()
    size = arguments.mib * MIB
    cases = {
        f"1 block of {arguments.mib:,} MiB, uncoded": (1, 1, size),
        f"XOR of 2 blocks of {arguments.mib:,} MiB": (1, 2, size),
        f"XOR of 256 blocks of {arguments.mib / 128:g} MiB": (1, 256, size // 128),
        f"{arguments.files:,} XORs of 2 blocks of 4 KiB": (arguments.files, 2, 4096),
    }
    print("| case | command | seconds | copy and hash | ratio | peak MB |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    for name, shape in cases.items():
        with tempfile.TemporaryDirectory(dir=arguments.folder) as folder:
            run_case(Path(folder), name, prepare(Path(folder), *shape), arguments.repeats)


if __name__ == "__main__":
    main()
