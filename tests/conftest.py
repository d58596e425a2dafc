import contextlib

import pytest

from eic_sat.search import tuning


@pytest.fixture
def tune():
    """`tune(group, name=value)` changes the search's numbers until the test ends."""
    with contextlib.ExitStack() as stack:
        yield lambda group, **values: stack.enter_context(tuning.changed(group, **values))
