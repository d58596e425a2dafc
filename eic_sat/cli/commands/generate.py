"""`eic-sat generate`."""

from typing import Annotated, Any

import typer

from eic_sat.cli import console


def _list_option(*names: str, about: str) -> Any:
    return typer.Option(*names, metavar="LIST", help=about)


def command(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help="One of the families above.")],
    n: Annotated[list[str] | None, _list_option("--n", "-n", about="Size.")] = None,
    p: Annotated[list[str] | None, _list_option("--p", "-p", about="The family's chance.")] = None,
    k: Annotated[list[str] | None, _list_option("--k", "-k", about="The family's k.")] = None,
    q: Annotated[list[str] | None, _list_option("--q", "-q", about="The family's q.")] = None,
    nodes: Annotated[list[str] | None, _list_option(about="Number of nodes.")] = None,
    blocks: Annotated[list[str] | None, _list_option(about="Number of blocks.")] = None,
    copies: Annotated[list[str] | None, _list_option(about="Holders of each block.")] = None,
    wanted: Annotated[list[str] | None, _list_option(about="Chance of needing a loss.")] = None,
    packets: Annotated[list[str] | None, _list_option(about="Packets in a file.")] = None,
    files: Annotated[list[str] | None, _list_option(about="Files in the library.")] = None,
    count: Annotated[
        int, typer.Option(min=1, metavar="N", help="Random instances for each combination.")
    ] = 1,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the first of them.")] = 0,
    placement: Annotated[
        bool, typer.Option("--placement", help="For a caching family: its placement, for sweep.")
    ] = False,
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write here instead of printing."),
    ] = None,
) -> None:
    """Make instances of a family, one JSON object a line.

    A LIST is like 5,8,12 or 4..20 or 0.1..0.9..0.2 (first, last and step). Every combination
    of the lists is made.

    \b
    random-digraph  --n --p                   every node has a block, every block a holder
    random-graph    --n --p
    cycle           --n
    clique          --n
    consecutive     --n --k                   each node has the next k blocks
    kneser          --n --k
    paley           --q                       q is an odd prime
    mycielski       --k
    inner-product   --k                       k = 3 has 28 vertices
    planted-rank    --n --k --p               a hidden matrix of rank k, and more arcs
    coded-shuffle   --nodes --copies
    replica-layout  --nodes --blocks --copies
    lossy-broadcast --nodes --blocks --p      p is the loss; a node needs all that it lost
    mixed-demands   --nodes --blocks --p --wanted
    random-caching  --nodes --packets --p     node k needs file k; p of each file is cached
    coded-caching   --nodes --copies --files  a packet for each set of holders
    device-caching  --nodes --copies --files  the same, with a piece for each holder
    delivery-array  --q --k                   q(k + 1) nodes, and q^k packets in a file
    small-caches    --nodes                   each node caches one sum over all files
    evenodd         --q                       a lost disk of q, with two parity disks
    reed-solomon    --n --k --q               a lost node of n, over GF(q), bit by bit
    """
    import json

    from eic_sat.base.atomic import replacing
    from eic_sat.families.grid import grid, values

    given = {"n": n, "p": p, "k": k, "q": q, "nodes": nodes, "blocks": blocks, "copies": copies}
    given |= {"wanted": wanted, "packets": packets, "files": files}
    lists = {name: values(name, texts) for name, texts in given.items() if texts}
    lines = (
        json.dumps(instance.to_dict()) for instance in grid(family, lists, seed, count, placement)
    )
    if output in (None, "-"):
        for line in lines:
            console.show(line)
    else:
        with replacing(str(output)) as file:
            file.writelines(f"{line}\n".encode() for line in lines)
