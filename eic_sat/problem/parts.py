"""Blocks that are cut into parts: the parts' names, and their bytes."""

from collections.abc import Mapping, Sequence


def part_names(block: str, count: int) -> list[str]:
    return [f"{block}#{number}" for number in range(1, count + 1)]


def part_lengths(sizes: Mapping[str, int], parts: Mapping[str, Sequence[int]]) -> dict[str, int]:
    """The bytes of each part, and of each block that stays whole."""
    lengths = {block: size for block, size in sizes.items() if block not in parts}
    for block, own in parts.items():
        lengths.update(zip(part_names(block, len(own)), own, strict=True))
    return lengths
