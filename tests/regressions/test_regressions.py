"""Instances on which a release was wrong, with their right values."""

from pathlib import Path

import eic_sat

HERE = Path(__file__).parent


def test_a_sender_with_more_messages_than_blocks_makes_no_cut():
    solution = eic_sat.solve(eic_sat.load(HERE / "spare-messages.json"), "task", exact=True)
    assert (solution.length, solution.lower_bound) == (13, 13)
