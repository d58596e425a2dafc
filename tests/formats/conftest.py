import pytest

from eic_sat import load


@pytest.fixture
def read(tmp_path):
    """Load text or bytes from a file whose name says nothing."""

    def reading(content, **options):
        (tmp_path / "input").write_bytes(content.encode() if isinstance(content, str) else content)
        return load(tmp_path / "input", **options)

    return reading
