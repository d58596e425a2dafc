"""The docs' examples run, and their links lead somewhere."""

import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import eic_sat
from certifying import certified_bound, strongest
from eic_sat import core
from eic_sat.problem.masks import Problem
from eic_sat.search.machinery.division import undivided
from eic_sat.search.machinery.scheduler import interleaved
from eic_sat.search.machinery.state import Worker
from eic_sat.search.steps import finish
from eic_sat.search.strategies import portfolio
from exchanges import contents
from running import INSTANCES, ROOT, SEPARATION, run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("encodings/*.md"))]


def fenced(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def test_the_readme_shows_the_real_output():
    (shown,), printed = fenced("README.md", "text"), run("solve", "--exact", SEPARATION).stdout
    lines = None if core.AVAILABLE else 3  # SAT finds another code of that length
    assert shown.splitlines()[:lines] == printed.splitlines()[:lines]


def run_in_shell(script, folder):
    shutil.copytree(INSTANCES, folder / "instances")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    options = {"cwd": folder, "env": {**os.environ, "PATH": path}, "encoding": "utf-8"}
    done = subprocess.run(["bash", "-ec", script], capture_output=True, **options)
    assert script and done.returncode == 0, done.stderr
    return done.stdout


needs_bash = pytest.mark.skipif(not shutil.which("bash"), reason="the examples are shell commands")
WITH_COMMANDS = "certificates", "stopping", "pictures", "bytes", "long-proofs", "fields", "rates"


@needs_bash
@pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in WITH_COMMANDS)])
def test_the_commands_run(page, tmp_path):
    run_in_shell("".join(b for b in fenced(page, "sh") if b.startswith("eic-sat")), tmp_path)


@needs_bash
@pytest.mark.parametrize("name", ["real-bytes", "coded-blocks", "placements", "reasons"])
def test_a_walk_through_runs_and_prints_what_it_shows(name, tmp_path):
    printed = run_in_shell("".join(fenced(page := f"docs/{name}.md", "sh")), tmp_path)
    assert [shown for shown in fenced(page, "text") if shown.rstrip() not in printed] == []
    if name == "real-bytes":
        assert (
            contents(tmp_path / "ann") == contents(tmp_path / "bob") == contents(tmp_path / "cat")
        )


@pytest.mark.parametrize(
    "page", ["README.md", "docs/interface.md", "docs/studies.md", "docs/real-bytes.md"]
)
def test_the_python_example_runs(page):
    (example,) = fenced(page, "python")
    done = subprocess.run([sys.executable, "-c", example], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr


def test_the_citation_has_this_version():
    assert f"\nversion: {eic_sat.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_bound_that_the_guide_adds_is_found_certified_and_checked(tmp_path, monkeypatch):
    guide = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    files = re.findall(r"in `(eic_sat/[\w/]+)/(\w+)\.py`\..*?```python\n(.*?)```", guide, re.DOTALL)
    for folder, name, source in files:
        (tmp_path / f"{name}.py").write_text(source)
        package = importlib.import_module(folder.replace("/", "."))
        monkeypatch.setattr(package, "__path__", [*package.__path__, str(tmp_path)])
    row = eval(re.search(r"`(Entry\(.*?\))`", guide)[1], vars(portfolio))
    instance = eic_sat.Instance([[], ["a", "b", "c"]], [["a", "b", "c"], []])
    division = undivided(Problem.of(instance), "task")
    finish(interleaved([row], division.states[0], Worker()))
    (path := tmp_path / "proof.json").write_text(strongest(instance, "task", None, 2, division))
    assert "neediest-node" in path.read_text() and certified_bound(instance, path) == 3
