"""Workers keep within the memory that there is."""

import pytest

import eic_sat
from eic_sat import families
from eic_sat.base import process
from eic_sat.search import tuning
from eic_sat.search.machinery.state import Worker


@pytest.mark.parametrize(
    ("listing", "files"),
    [
        (
            "0::/a/b",
            {"a/memory.max": "1000", "a/memory.stat": "file 7\nanon 300", "a/b/memory.max": "max"},
        ),
        (
            "3:cpu:/\n2:memory:/gone",
            {"memory/memory.limit_in_bytes": "1000", "memory/memory.stat": "total_rss 300"},
        ),
    ],
)
def test_a_containers_limit_is_read(listing, files, tmp_path):
    for name, text in {"listing": listing, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(process.left_in_groups(tmp_path / "listing", tmp_path)) == [700]


def test_formulas_shrink_with_the_time_and_the_room():
    assert (
        Worker().most_clauses
        > Worker(seconds=10).most_clauses
        > Worker(seconds=10, room=1e8).most_clauses
    )


def test_with_little_memory_fewer_workers_start(tune):
    tune(tuning.Memory, share=1e-9)
    solution = eic_sat.solve(families.random_digraph(80, 0.5, 0), time_limit=1, jobs=4)
    assert "there is memory for only 1 of the 4 jobs" in solution.warnings and solution.length < 40


@pytest.mark.skipif(not process.resident_memory("self"), reason="the system does not say")
def test_a_worker_that_takes_too_much_starts_again_with_less(tune):
    tune(tuning.Memory, share=5e6 / process.free_memory(), least=1e6, an_entry=0)
    solution = eic_sat.solve(families.random_digraph(80, 0.5, 0), time_limit=2, jobs=1)
    assert solution.warnings[0] == "memory is short, so the search does less"
