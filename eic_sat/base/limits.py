"""Size limits, checked before anything large is allocated. docs/stopping.md lists them."""

from eic_sat.errors import TooLargeError

MAX_FILE_BYTES = 512 * 2**20
MAX_NESTING = 32
MAX_NODES = 20_000
MAX_BLOCKS = 2_000_000
MAX_ENTRIES = 30_000_000  # (node, block) pairs that are held or needed
MAX_CELLS = 500_000_000  # nodes × blocks: the solver keeps one bit for each
MAX_EXPANDED = 20_000_000  # entries of the tables that coded blocks expand to
MAX_LABEL_LENGTH = 4096
MAX_DOT_NAMES = 100_000  # as written in a DOT file, each counted twice for each subgraph around it
MAX_STACKED = 10_000_000  # matrices in one array
MAX_SPLIT = 10_000
MAX_CLAUSES = 3_000_000
MAX_DENSE_CELLS = 200_000_000  # entries of a matrix handed out or printed in full
MAX_DECODING_ENTRIES = 5_000_000  # in the lists of a stored decoding; past it, one is derived
MAX_PROOF_BYTES = 256 * 2**20  # all DRAT proofs in a certificate, unpacked
MAX_PACKING = 20  # the bytes of an LRAT proof, for each that it takes in a certificate
MAX_LOG_BYTES = 8 * 2**30  # of one solver's log, on disk and before it is trimmed


def require_at_most(count: int, limit: int, what: str) -> None:
    """Refuse `count` of `what` when that is more than `limit`."""
    if count > limit:
        shown = f"{count:,}" if count < 10**30 else "more than 10^30"
        raise TooLargeError(f"too many {what}: {shown}, and the limit is {limit:,}")


def require_size(nodes: int, blocks: int, entries: int = 0) -> None:
    """Refuse an instance of this size, whether counted or merely declared."""
    require_at_most(nodes, MAX_NODES, "nodes")
    require_at_most(blocks, MAX_BLOCKS, "blocks")
    require_at_most(entries, MAX_ENTRIES, "held and needed blocks over all nodes")
    require_at_most(nodes * blocks, MAX_CELLS, "cells (nodes times blocks)")
