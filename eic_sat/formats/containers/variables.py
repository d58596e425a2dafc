"""Which of the arrays in a file are instances."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np

from eic_sat.base import limits
from eic_sat.base.labels import quoted
from eic_sat.errors import InstanceError
from eic_sat.formats.choices import InputFormat
from eic_sat.formats.readers.graphs.parallel_lists import ENDS
from eic_sat.formats.readers.libraries import parsing
from eic_sat.formats.readers.matrices.meaning import SIDES, is_pair
from eic_sat.formats.record import Section


def as_sections(variables: Mapping[str, Any], stack_axis: int) -> Iterator[Section]:
    """B and R belong together, as do s and t. Each other matrix is an instance of its own."""
    require_shapes({name: value.shape for name, value in variables.items()}, stack_axis)
    for value in variables.values():
        _require_sound(value)
    vectors = {name.lower(): value for name, value in variables.items() if _is_vector(value)}
    numeric = {name: value for name, value in variables.items() if _is_numeric(value)}
    pair = {name: value for name, value in numeric.items() if name.lower() in SIDES}
    ends = next((ends for ends in ENDS if vectors.keys() >= set(ends)), ())
    found: dict[str, Iterable[Section]] = {}
    if is_pair(list(pair)) and all(value.ndim == 2 for value in pair.values()):
        found = {name: [] for name in pair} | {
            min(pair): [Section(InputFormat.matrix, arrays=pair)]
        }
    elif ends:
        tails, heads = (vectors[end] for end in ends)
        if tails.size != heads.size:
            raise InstanceError(f"found {tails.size:,} sources but {heads.size:,} targets")
        count = 1 + int(np.count_nonzero(np.diff(np.sort(np.append(tails, heads)))))
        limits.require_size(count, count)
        text = "".join(f"{end} = [{_spelled(vectors[end])}]\n" for end in ends)
        found = {name: [] for name in variables if name.lower() in ends}
        found[min(found)] = [Section(InputFormat.arcs, text)]
    for name, value in variables.items():
        sections = _sections(name, value, stack_axis, len(variables) == 1)
        if name not in found and (first := next(sections, None)):
            found[name] = chain([first], sections)
    if not found:
        raise InstanceError("the file holds no matrix of numbers")
    others = ", ".join(map(quoted, [name for name in variables if name not in found][:8]))
    notes = (f"passed over {others}",) if others else ()
    return (section._replace(notes=notes) for sections in found.values() for section in sections)


def require_shapes(shapes: Mapping[str, tuple[int, ...]], stack_axis: int) -> None:
    """Refuse what is too large by its shape, which a file declares before its data."""
    names = {name.lower() for name in shapes}
    ends = {end for ends in ENDS if names.issuperset(ends) for end in ends}
    for name, shape in shapes.items():
        if len(shape) == 3:
            most = min(limits.MAX_STACKED, max(math.prod(shape), 1))
            limits.require_at_most(shape[stack_axis], most, "matrices in one array")
        elif name.lower() in ends or shape[1:] == (2,):
            limits.require_at_most(max(shape, default=0), limits.MAX_ENTRIES, "arcs")
        elif len(shapes) == 1 and len(shape) == 2:
            limits.require_size(*shape)


def _require_sound(value: Any) -> None:
    """scipy's loops trust a sparse matrix's indices, and its own check skips an empty one."""
    if hasattr(value, "indptr"):
        limits.require_at_most(value.nnz, limits.MAX_ENTRIES, "entries in a sparse matrix")
        with parsing("sparse data"):
            value.check_format(full_check=True)
        if (np.diff(value.indptr) < 0).any():
            raise InstanceError("the sparse matrix is damaged: its index is out of order")


def _sections(name: str, value: Any, stack_axis: int, alone: bool) -> Iterator[Section]:
    matrices: Iterable[Any]
    if value.dtype.kind == "O" and value.ndim == 2 and min(value.shape) == 1:
        cells = list(value.flat)
        if all(_is_vector(cell) for cell in cells):
            limits.require_size(len(cells), len(cells), sum(cell.size for cell in cells))
            lists = ",".join(f"[{_spelled(cell)}]" for cell in cells)
            yield Section(InputFormat.cells, f"{{{lists}}}", title=name)
            return
        matrices = cells if all(isinstance(c, np.ndarray) and _is_numeric(c) for c in cells) else []
    elif not _is_numeric(value) or (_is_vector(value) and not alone):
        matrices = []
    elif value.ndim == 3:
        matrices = np.moveaxis(value, stack_axis, 0)
    else:
        matrices = [value]
    yield from (_matrix(name, matrix) for matrix in matrices if matrix.ndim == 2)


def _matrix(name: str, matrix: Any) -> Section:
    """Two columns of numbers that count past the entries of a matrix are pairs of vertices."""
    pairs = isinstance(matrix, np.ndarray) and matrix.shape[1] == 2 and (matrix > 1).any()
    whole = pairs and (matrix % 1 == 0).all()
    return Section(
        InputFormat.arcs if whole else InputFormat.matrix, title=name, arrays={name: matrix}
    )


def _is_numeric(value: Any) -> bool:
    return value.dtype.kind in "biuf"


def _is_vector(value: Any) -> bool:
    dense = isinstance(value, np.ndarray) and _is_numeric(value)
    return dense and sum(length > 1 for length in value.shape) <= 1


def _spelled(vector: Any) -> str:
    numbers = vector.ravel().tolist()
    if wrong := [number for number in numbers if not float(number).is_integer()]:
        raise InstanceError(f"{wrong[0]} does not number a vertex")
    return " ".join(str(int(number)) for number in numbers)
