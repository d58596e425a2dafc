"""Two short spellings of an instance, to compare a reading with its meaning."""


def summary(instance):
    """Each node as name:needs|has, with ! after one that only listens."""
    return " ".join(
        f"{node}{'!' * (node in instance.listeners)}:"
        f"{','.join(instance.needs[node])}|{','.join(instance.has[node])}"
        for node in instance.nodes
    )


def lists(instance):
    """Each node as needs|has, with blocks by position, so that names do not matter."""

    def positions(blocks):
        return "".join(f"{instance.blocks.index(block):x}" for block in blocks)

    return " ".join(
        f"{positions(instance.needs[node])}|{positions(instance.has[node])}"
        for node in instance.nodes
    )
