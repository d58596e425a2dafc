"""Automorphisms of a digraph, by colour refinement and a bounded search."""

from collections.abc import Sequence

from eic_sat.algebra.gf2 import bits, mask_of, transpose
from eic_sat.search import tuning

_Cells = list[int]  # an ordered partition of the vertices, as masks


def automorphisms(
    arcs: Sequence[int], kept: int, order: Sequence[int], work: int | None = None
) -> list[list[int]]:
    """Some automorphisms that map the set `kept` to itself. Each one is checked.

    For each vertex in `order`, there is one for each place that it can move to while the vertices
    before it stay. They move few other vertices, which makes for strong symmetry breaking.
    """
    search = _Search(arcs, work or tuning.Prover.symmetry_work)
    cells = search.refined([cell for cell in (kept, (1 << len(arcs)) - 1 ^ kept) if cell])
    found = []
    for vertex in order:
        cell = next(cell for cell in cells if cell >> vertex & 1)
        if cell != 1 << vertex:
            fixed = search.singled_out(cells, vertex)
            for image in bits(cell ^ 1 << vertex):
                if mapping := search.mapping(fixed, search.singled_out(cells, image)):
                    found.append(mapping)
            cells = fixed
    return [mapping for mapping in found if mask_of(mapping[v] for v in bits(kept)) == kept]


class _Search:
    def __init__(self, arcs: Sequence[int], work: int) -> None:
        self.out, self.into = arcs, transpose(arcs, len(arcs))
        self.work_left = work

    def refined(self, cells: _Cells) -> _Cells:
        """Split cells until all members of each have as many arcs to and from every cell."""
        while True:
            finer: _Cells = []
            for cell in cells:
                groups: dict[tuple[int, ...], int] = {}
                for vertex in bits(cell):
                    sides = (self.out[vertex], self.into[vertex]) if cell & cell - 1 else ()
                    key = tuple([(side & other).bit_count() for side in sides for other in cells])
                    groups[key] = groups.get(key, 0) | 1 << vertex
                    self.work_left -= len(key)
                finer += [groups[key] for key in sorted(groups)]
            if len(finer) == len(cells) or self.work_left < 0:
                return finer
            cells = finer

    def singled_out(self, cells: _Cells, vertex: int) -> _Cells:
        return self.refined([1 << vertex, *filter(None, (c & ~(1 << vertex) for c in cells))])

    def mapping(self, source: _Cells, target: _Cells) -> list[int] | None:
        """An automorphism that takes each cell of `source` to the same cell of `target`."""
        sizes = [cell.bit_count() for cell in source]
        if sizes != [cell.bit_count() for cell in target] or self.work_left < 0:
            return None
        if max(sizes) == 1:
            images = [
                image.bit_length() - 1 for _, image in sorted(zip(source, target, strict=True))
            ]
            moved = [mask_of(images[w] for w in bits(arcs)) for arcs in self.out]
            return images if moved == [self.out[image] for image in images] else None
        wide = [(a, b) for a, b in zip(source, target, strict=True) if a & a - 1]
        here, there = max(wide, key=lambda pair: bool(pair[0] & pair[1]))
        vertex = bits(here & there or here)[0]
        narrower = self.singled_out(source, vertex)
        for image in sorted(bits(there), key=lambda image: image != vertex):
            if found := self.mapping(narrower, self.singled_out(target, image)):
                return found
        return None
