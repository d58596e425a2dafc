"""Every public name is documented, and every example in a docstring runs."""

import doctest
import inspect
import io
import re
import subprocess
import sys
import typing

import networkx
import pytest

import eic_sat
from eic_sat import errors
from running import ROOT

NAMES = [name for name in eic_sat.__all__ if name != "__version__"]
FUNCTIONS = [name for name in NAMES if inspect.isfunction(getattr(eic_sat, name))]


@pytest.mark.parametrize("name", NAMES)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    given = {"eic_sat": eic_sat, "networkx": networkx, "io": io}
    tests = doctest.DocTestFinder().find(getattr(eic_sat, name), name, globs=given)
    results = [doctest.DocTestRunner().run(test) for test in tests]
    assert tests and not any(result.failed for result in results)
    assert name not in FUNCTIONS or results[0].attempted


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_arguments_result_and_errors(name):
    text = inspect.getdoc(function := getattr(eic_sat, name))
    arguments = re.search(
        r"^Args:\n(.*?)\n\nReturns:\n.*^Raises:\n", text, re.DOTALL | re.MULTILINE
    )
    documented = re.findall(r"^    \**(\w+):", arguments[1], re.MULTILINE)
    assert documented == list(inspect.signature(function).parameters)


def test_the_reference_and_the_interface_list_every_name():
    reference, interface = (
        (ROOT / "docs" / f"{n}.md").read_text("utf-8") for n in ("reference", "interface")
    )
    assert sorted(re.findall(r"^::: eic_sat\.(\w+)$", reference, re.MULTILINE)) == sorted(NAMES)
    assert not [name for name in NAMES if f"`{name}" not in interface]


def test_every_exception_and_every_type_in_a_result_is_exported():
    raised = {name for name, value in vars(errors).items() if inspect.isclass(value)}
    results = [getattr(eic_sat, name).__annotations__["return"] for name in FUNCTIONS]
    for kind in filter(inspect.isclass, (getattr(eic_sat, name) for name in NAMES)):
        results += [
            hint for field, hint in inspect.get_annotations(kind).items() if field[0] != "_"
        ]
    words = {word for hint in results for word in re.findall(r"\b[A-Z]\w+", str(hint))}
    foreign = {"Figure", "Fraction", "ForwardRef", "Exact", "None", *typing.__all__}
    assert (raised | words) - foreign <= set(NAMES)


def test_a_small_solve_loads_no_heavy_library():
    script = (
        "import sys, eic_sat; eic_sat.solve(eic_sat.Instance([[1], [0]], [[0], [1]]));"
        "print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True
    ).stdout.split()
    heavy = {"cloudpickle", "html", "networkx", "numpy", "pandas", "tqdm", "eic_sat.study"}
    assert "eic_sat.api" in loaded and not heavy.intersection(loaded)
