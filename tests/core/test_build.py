"""With a compiler, the core must be there, and built from today's sources."""

import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from eic_sat import core
from running import INSTANCES, ROOT, run

WITHOUT_CORE = "import sys; sys.modules['eic_sat.core._native'] = None; import eic_sat.__main__"


def can_compile():
    headers = Path(sysconfig.get_path("include"), "Python.h")
    return headers.exists() and shutil.which(os.environ.get("CXX", "c++"))


def test_a_compiler_gives_a_core_of_these_sources():
    if can_compile() or os.environ.get("EIC_SAT_REQUIRE_CORE"):
        assert core.AVAILABLE, "the core failed to build or load; pip install -v . says why"
    if core.AVAILABLE:
        sources = sorted(ROOT.glob("eic_sat/core/*pp"), key=lambda path: path.name)
        digests = "".join(hashlib.sha256(path.read_bytes()).hexdigest() for path in sources)
        expected = hashlib.sha256(digests.encode()).hexdigest()
        assert expected == core.native.SOURCE_DIGEST, "the core is stale; install again"
    assert ("missing" in run("--version").stdout) != core.AVAILABLE


def test_without_the_core_the_version_says_so_and_sat_still_proves():
    def printed(*arguments):
        command = [sys.executable, "-X", "utf8", "-c", WITHOUT_CORE, *arguments]
        return subprocess.check_output(command, encoding="utf-8")

    assert "missing" in (version := printed("--version")) and "C++17 compiler" in version
    paley = INSTANCES / "paley-13.json"
    assert "Length 5, optimal" in printed("solve", "--exact", "--model", "centralized", paley)
