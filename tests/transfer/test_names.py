import itertools
import os

import pytest

from eic_sat import Instance, InstanceError
from eic_sat.base.file_names import file_name
from eic_sat.transfer.folders import Folder
from exchanges import TRIANGLE, TRIANGLE_TASKS, Exchange, contents, planned


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize("label", ["D1", "a b.tar.gz", ".env", "Größe", "数据", "50%", "x#1", "-r"])
def test_an_ordinary_label_is_the_file_name(label, windows):
    assert file_name(label, windows) == label


@pytest.mark.parametrize(
    ("label", "posix", "windows"),
    [
        ("../x", "..%2Fx", "..%2Fx"),
        (".", "%2E", "%2E"),
        ("..", "%2E.", ".%2E"),
        ("a%2Fb", "a%252Fb", "a%252Fb"),
        ("a\nb", "a%0Ab", "a%0Ab"),
        ("C:\\x", "C:\\x", "C%3A%5Cx"),
        ("CON", "CON", "%43ON"),
        ("nul.txt", "nul.txt", "%6Eul.txt"),
    ],
)
def test_escapes(label, posix, windows):
    assert (file_name(label, False), file_name(label, True)) == (posix, windows)


@pytest.mark.parametrize("windows", [False, True])
def test_different_labels_get_different_names(windows):
    labels = ["".join(p) for n in range(1, 6) for p in itertools.product("%2EF5./", repeat=n)]
    labels += ["é" * 300 + ending for ending in "ab"]
    names = {file_name(label, windows) for label in labels}
    assert len(names) == len(labels)
    assert not names & {".", ".."}
    assert all("/" not in name and len(name.encode()) <= 255 for name in names)


@pytest.mark.parametrize("split", [1, 2])
def test_awkward_labels_stay_inside_the_output_folder(tmp_path, split):
    labels = ["../x", "a/b", str(tmp_path / "top"), "CON", ".", "..", "x#1", "\0\n", "é" * 999]
    instance = Instance([labels, []], [[], labels])
    rows = [("n1", [part]) for part in instance.split(split).blocks]
    exchange = Exchange(tmp_path, instance, planned(instance, rows, split=split)).send_all()
    before = set(tmp_path.rglob("*"))
    report = exchange.receive("n2")
    written = {path for path in set(tmp_path.rglob("*")) - before if path.is_file()}
    assert {path.parent for path in written} == {exchange.out("n2")}
    assert contents(exchange.out("n2")) == exchange.wanted("n2")
    assert [line.isprintable() for line in report.text().split("\n")] == [True] * 10


def test_labels_that_differ_in_case_are_never_one_file(tmp_path, monkeypatch):
    (tmp_path / "a").write_bytes(b"")
    if not (tmp_path / "A").exists():
        os.link(tmp_path / "a", tmp_path / "A")
        assert Folder(tmp_path, ["a", "A"]).path("A") == str(tmp_path / "A")
        monkeypatch.setattr(os, "listdir", lambda _: ["a"])  # as on a disk that ignores case
    with pytest.raises(InstanceError, match="cannot tell block 'A' from block 'a'"):
        Folder(tmp_path, ["a", "A"]).path("A")


def test_links_are_read_but_never_written_through(tmp_path):
    exchange = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS))
    (exchange.home("b") / "A").unlink()
    (exchange.home("b") / "A").symlink_to(exchange.home("c") / "A")
    precious = tmp_path / "precious"
    precious.write_bytes(b"keep")
    exchange.send_all().out("a").mkdir(parents=True)
    (exchange.out("a") / "A").symlink_to(precious)
    assert len(exchange.receive("a").conflicts) == 1
    exchange.receive("a", force=True)
    assert (precious.read_bytes(), contents(exchange.out("a"))) == (b"keep", exchange.wanted("a"))


def test_a_folder_is_neither_a_block_nor_overwritten(tmp_path):
    exchange = Exchange(tmp_path, TRIANGLE, planned(TRIANGLE, TRIANGLE_TASKS)).send_all()
    (exchange.out("a") / "A").mkdir(parents=True)
    assert "folder is in the way" in exchange.receive("a", force=True).conflicts[0]
    (exchange.home("a") / "B").unlink()
    (exchange.home("a") / "B").mkdir()
    with pytest.raises(InstanceError, match="not a regular file"):
        exchange.send("a")
