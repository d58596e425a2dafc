# The headers beside this file say what each class does. A set is the bits of an integer.
from collections.abc import Sequence
from mmap import mmap

SOURCE_DIGEST: str

def instructions() -> str: ...
def allow_avx2(allowed: bool, /) -> None: ...

class Basis:
    def __init__(self, width: int, /) -> None: ...
    def add(self, vector: int, /) -> bool: ...
    def __len__(self) -> int: ...

class Thinning:
    def __init__(self, rows: Sequence[int], /) -> None: ...
    def run(self, work: int, /) -> bool: ...
    def rows(self) -> list[int]: ...

class Exchange:
    def __init__(
        self,
        items: Sequence[int],
        lacked: Sequence[int],
        stores: Sequence[int],
        noise: int,
        seed: int,
        /,
    ) -> None: ...
    def start_from(self, earlier: Sequence[int], heard: Sequence[int], /) -> None: ...
    def run(self, work: int, /) -> bool: ...
    def least_length(self) -> int: ...
    def messages(self) -> list[tuple[int, int]]: ...

class Alignment:
    def __init__(
        self, code: Sequence[int], lacked: Sequence[int], wanted: Sequence[int], seed: int, /
    ) -> None: ...
    def run(self, work: int, /) -> bool: ...
    def needs(self) -> list[int]: ...
    def remaining(self, steps: int, store: int, /) -> list[int]: ...

class WalkSettings:
    def __init__(
        self,
        mix: float,
        revisit: float,
        setback: float,
        thin: float,
        age: float,
        growth: float,
        rebase: float,
        /,
    ) -> None: ...

class Walk:
    def __init__(
        self,
        lacked: Sequence[int],
        stores: Sequence[int],
        start: Sequence[int],
        settings: WalkSettings,
        seeds: Sequence[int],
        /,
    ) -> None: ...
    def run(self, work: int, /) -> list[int] | None: ...

class Tenure:
    def __init__(self, per_uncovered: float, spread: int, /) -> None: ...

class Tabu:
    def __init__(
        self,
        adjacency: Sequence[int],
        senders: Sequence[int],
        cover: Sequence[int],
        tenure: Tenure,
        seeds: Sequence[int],
        /,
    ) -> None: ...
    def run(self, work: int, /) -> list[int] | None: ...

class GrowthSettings:
    def __init__(self, breadth: int, richest_first: bool, merging: bool, /) -> None: ...

class Growth:
    def __init__(
        self,
        holders: Sequence[int],
        needers: Sequence[int],
        senders: int,
        settings: GrowthSettings,
        seed: int,
        /,
    ) -> None: ...
    def run(self, work: int, /) -> bool: ...
    def projected(self) -> float: ...
    def cliques(self) -> list[list[int]]: ...

class Cooling:
    def __init__(self, hot: float, cold: float, /) -> None: ...

class Annealing:
    def __init__(
        self, holders: Sequence[int], needers: Sequence[int], cooling: Cooling, seed: int, /
    ) -> None: ...
    def run(self, work: int, /) -> list[int] | None: ...
    def current(self) -> list[int]: ...

class Pruning:
    def __init__(self, has: Sequence[int], needs: Sequence[int], blocks: int, /) -> None: ...
    def prune(self, order: Sequence[int], length: int, /) -> tuple[int, int]: ...
    def arcs(self) -> list[int]: ...

class ChainSearch:
    def __init__(
        self,
        takes: Sequence[int],
        closes: Sequence[int],
        worths: Sequence[int],
        hope: int,
        open: int,
        width: int,
        kept: int,
        threads: int,
        /,
    ) -> None: ...
    def run(self, work: int, /) -> bool: ...
    def found(self, best_only: bool, /) -> list[tuple[int, list[int]]]: ...

class Backtracking:
    def __init__(
        self,
        pins: Sequence[int],
        rows: Sequence[int],
        requests: Sequence[tuple[int, int]],
        stores: Sequence[int],
        /,
    ) -> None: ...
    def run(self, work: int, /) -> int: ...
    def found(self) -> tuple[list[int], list[int]] | None: ...

def shortest_code(
    requests: Sequence[tuple[int, int]], stores: Sequence[int], one_sender: bool, work: int, /
) -> list[tuple[int, int]] | None: ...

class LightSettings:
    def __init__(self, hot: float, cold: float, slack: int, /) -> None: ...

class LightChains:
    def __init__(
        self,
        held: Sequence[int],
        blocks: Sequence[int],
        worths: Sequence[int],
        settings: LightSettings,
        seed: int,
        /,
    ) -> None: ...
    def run(self, work: int, /) -> None: ...
    def found(self, kept: int, /) -> list[list[int]]: ...

class LratChecker:
    def __init__(self, clauses: Sequence[Sequence[int]], variables: int, /) -> None: ...
    def feed(self, piece: bytes, /) -> bool: ...

class Trimming:
    def __init__(self, log: mmap, clauses: int, units: int, mark: int, /) -> None: ...
    def next(self, size: int, /) -> bytes: ...
