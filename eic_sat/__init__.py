"""Exact embedded index coding. Only the names in `__all__` are public."""

from eic_sat.errors import InstanceError
from eic_sat.instance import Instance
from eic_sat.solution import Solution
from eic_sat.version import __version__

__all__ = ["Instance", "InstanceError", "Solution", "__version__"]
