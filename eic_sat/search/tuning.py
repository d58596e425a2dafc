"""Every number by which the search is tuned, with its meaning. None bears on soundness.

Efforts are in about seconds. Two kinds of number stand elsewhere: each row's share and sizes are in
strategies/portfolio.py, and the effort that a step reports stands beside that step.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction


class Runner:
    """What runs in the caller's process, and how workers are looked after."""

    inline_requests = 64  # past any of these three, a part is left to the workers
    inline_nodes = 2000  # in the part
    inline_holders = 200  # nodes that hold one of its blocks
    inline_effort = 0.02  # for each part, before any worker is started
    inline_parts = 10  # that count towards that
    own_effort = 2.5  # and beside the workers, and then until a cube ends, so that nothing is lost
    inline_task_effort = 1.5  # the search for T uses one core wherever it runs
    chore_seconds = 0.02  # between two rounds of chores, while this process has work too
    waiting_seconds = 0.25  # and at most, while it waits for workers
    restarts = 2  # of a worker that died
    unprovable_seconds = 10.0  # left to an exact run whose proof cannot come
    inline_clauses = 150_000  # of a formula in the caller's process
    least_clauses = 200_000  # of one in a worker, unless the run is exact
    clauses_a_second = 35_000  # and more for each second of the time limit
    report_seconds = 0.25  # between a worker's reports of where its time went
    slow_to_verify = 20_000  # blocks; past this, a worker gives way to the parent's check


class Memory:
    """How the workers share what the machine has."""

    share = 0.8  # of the free memory, for all of them
    least = 130_000_000  # bytes that a worker needs
    an_entry = 100  # and more, for each block that a node has or needs
    a_clause = 1000  # bytes of a worker's room, for each clause of a formula
    tables = 0.35  # the share of its room that any one table may take
    a_clique = 2000  # bytes of its room, for each clique that is listed


class Scheduler:
    """How strategies and parts share a core. The portfolio has each row's own share."""

    slow_requests = 3000  # patience and delay grow with the requests, and double here
    widest_gap = 8  # patience, and the reward for shorter codes, grow with the gap up to here
    even_gap = 4  # an exhaustive search has its plain share here; it goes with 1 / gap³
    least_hope = 0.02  # the least of that factor
    most_hope = 6.0  # and the most
    first_try = 0.15  # the effort for which the factor is at least 1
    first_visit = 3e-4  # the effort that each part gets before any gets more
    longest_visit = 0.05  # the most effort of one visit to a part


class Reporting:
    """When a result is verified, and how much time is held back to finish a run."""

    a_request = 8e-6  # seconds to verify and write a code, for each request
    an_entry = 6e-8  # and for each block that a node has or needs
    a_listed_request = 2e-5  # more, where many nodes need each block
    a_shared_request = 9e-6  # or this, if the decoding is then not listed
    doubling_blocks = 70_000  # with so many, that is twice as much
    listing_share = 0.25  # of the time limit, that listing it may take
    dense_terms = 4  # for each block, from which a code is dense
    grace = 0.6  # seconds by which the last check may pass the deadline
    many_blocks = 20_000  # with fewer, that guess shrinks in proportion
    progress_seconds = 1  # between two reports that only a proof has advanced
    margin = 1.4  # on the measured time of a check, for printing and ending
    writing = 0.1  # the part of a check that is left once the code can change no more
    worth = 0.95  # of the verified length; a code this short is checked even if that ends late
    slow = 1.2  # seconds; a check that takes longer is done early, and not again once time is up
    most_dense_cost = 4  # seconds; past this, a code is cut into generations, or is not dense
    pause_seconds = 0.5  # between two saves of a checkpoint, at least
    pause_factor = 20  # and this many times as long as the last save took
    lighter_effort = 1.0  # to find an argument that can be checked by hand, when one is asked for
    recheck_share = 0.3  # of the time that is left, to check a stored certificate
    logging_share = 0.4  # of the time, while a refutation awaits its log


class Reductions:
    """Which problems are peeled and contracted."""

    least_requests = 20  # fewer are solved at once anyway
    few_arcs = 60_000  # a digraph with no more is always contracted
    most_arcs = 1_000_000  # and one with more never is


class Methods:
    """The methods other than the search."""

    inline_requests = 150  # for which every baseline takes a moment
    centralized_share = 0.75  # of the time of two-approx goes to the centralized code
    covering_share = 0.8  # of the time of cover goes to the cliques
    most_parts = 200_000  # requests after the split of a fractional cover
    most_misses = 3  # of the neediest nodes, before another sends random sums
    most_thinned = 3000  # messages of a code that is made sparser


class Chains:
    """The searches for long chains."""

    first_effort = 0.001  # for the first bound
    widths = 1, 8, 64, 512, 4096  # of the beams, in turn
    slowest_beam = 0.1  # effort; where a beam of one takes longer, a single pass is made
    most_orders = 32  # that a beam returns
    most_successors = 300_000  # that a beam chooses among in one step
    hot = 0.06  # the first chance that a move of annealing may cost the chain one request
    cold = 0.001  # and the last
    outgrowing_effort = 0.002  # of each search for a tight chain
    outgrowing_tries = 4  # chains that are tested for being tight


class CutSets:
    """The search for cut sets."""

    all_subsets = 10  # senders, up to which every set of them is tried
    most_senders = 400  # past this, none is
    rounds = 30  # of the LP
    cuts_a_round = 200  # that are added, or one for each sender if that is more
    starts = 8  # senders from which sets are grown
    most_holder_sets = 1000  # sets that leave only the holders of one block


class WideBounds:
    """Merged nodes, and chains for each sender."""

    merging_rounds = 4  # each merges disjoint pairs of nodes
    within_reach = 0.8  # of the bound; merging does not raise the counting bound from below it
    counts = 8, 16, 24, 40, 64  # of chains for each sender, at which a bound is posted
    lead = 0.3  # on a block's weight, for each use beyond that of its least served sender
    closing = 0.7  # of the weight of each block that a node shuts out, taken off its score
    most_turns = 2_000_000  # in all the orders


class Pins:
    """The chains that a formula pins."""

    tiny = 12  # blocks; up to here any longest chain will do
    most_requests = 130  # for the search for light chains
    kept = 6  # light chains of each length
    worth = 22  # of a request in a chain, in holders, when its block has the mean number of them
    hot, cold = 7.5, 3.5  # the temperatures of annealing, in holders
    slack = 45  # how much less than the best one a chain may be worth
    shorter = 2  # how far below the longest a chain may be
    long_effort = 0.001  # at most, for the longest chains, where light ones are sought too
    unpinned = 9  # a message that the chain does not pin costs as much as this many holders
    any_unpinned = 4  # and the first this much more, since it cuts the question into cases


class Prover:
    """The SAT search that climbs from the bound."""

    pins_efforts = (0.002, 0.008, 0.05, 0.5)  # of each search for pins
    pins_patience = 12.0  # a search for pins waits until solving has cost this multiple of it
    before_leaping = 0.25  # effort on one length
    margin = 3  # of looseness, by which other pins must be tighter to start again with them
    cube_effort = 5.0  # in a long proof, a cube that takes more is split
    split_bits = 3  # that such a split adds
    most_bits = 60  # that are fixed in a cube
    miss = 0.3  # of the work on a case, for each block in it that is dependent
    one = 0.7  # of the work on a cube, in the half where the next bit is 1
    most_symmetric = 200  # blocks, for breaking automorphisms
    symmetry_work = 3_000_000  # of the search for those
    inline_symmetry_work = 300_000  # and in the caller's process
    slice_effort = 0.2  # of one call of the SAT solver, at most
    ahead = 2  # cubes for each thread of a cluster, so that none waits for its next
    most_deaths = 2  # of one cube; Dask tries several workers before it reports each


class Elimination:
    """The formula that eliminates several chains."""

    chains = 5
    most_unpinned = 2  # messages beyond the longest chain; past that, the pinned formula is quicker
    efforts = (0.015, 0.1, 1.0)  # of each search for chains
    pool = 300  # chains of each length that they are chosen from
    novelty = 6  # the merit, in holders, of each block that no one chosen chain has
    margin = 15  # of merit in all, by which other chains must be better to start again with them


class Backtracking:
    """The search for short codes without a formula."""

    pins_effort = 0.0005  # of its search for pins
    quick = 0.1  # effort; a longer refutation is not used where it would have to be logged anew
    most_pruned = 12  # requests; past this, pruning a code would take longer than finding it


class Finder:
    """The SAT search for a shorter code."""

    pins_effort = 0.001  # of its search for pins
    pins_noise = 4.0  # in holders, when pins are chosen
    most_clauses = 1_000_000  # a larger formula takes longer to build than its tries last
    kept = 0.75  # of the messages, at the start of a try
    tries = 8  # on one formula, at least
    central_conflicts = 3000  # after which a try is given up, in C
    decentral_conflicts = 500  # and in D
    bound_effort = 0.4  # of the shortest tries at the bound
    bound_pins_effort = 0.003  # of the search for the pins of each


class Detours:
    """Searches on other problems: repeats, modules, tasks and other models."""

    a_request = 1e-5  # effort to set one up
    least_effort = 0.003  # of one visit to it
    first_effort = 0.05  # of the first round; it grows from round to round
    a_block = 1e-4  # and more for each block of a layer
    most_layers = 6  # that a repeated code is sought for
    patient_effort = 1.5  # of a round; from here on, more layers are tried before fewer are settled
    module_tries = 3  # blocks, without which modules are sought
    slices = 8  # of a round, after each of which a shorter code is posted
    least_growth = 1.1  # Algorithm 1 lengthens a code at least this much


class Pruning:
    """Dropping the side information that chains rule out."""

    patience = 100  # chains in a row that drop nothing, before what is left is solved
    work = 300  # of annealing between two chains, for each block
    promising = 0.8  # the share of the arcs that is left, at most, where pruning is likely to pay
    idling = 20  # elsewhere it is charged this many times its effort
    effort = 0.1  # for what is left, at first
    a_block = 1e-4  # and more for each block


class Strays:
    """Ignoring stray side information."""

    rounds = 60  # over the blocks with no gain, after which holders are chosen no more
    most_teams = 0.6  # for each request, at the start
    squares = 150  # that are tried
    most_dropped = 3  # holders of one block
    most_choices = 130  # of that many holders
    hopeless = 1.3  # times the best length; such a delivery is given up once it gains little
    dependent = 2.5  # and this many times more, where dependent messages will be left out
    sides = 1.5, 6.0  # of a square, in multiples of the longest chain
    first_tries = 30  # requests, of which one must get its decoder


class Sampling:
    """The search for a very short code on a sample of the blocks."""

    blocks_a_message = 6  # in the first sample
    more_blocks = 16  # that failed, and join the sample
    longest = 40  # messages; the formula of a longer code is too hard
    longer_every = 3  # tries; these ask for one message more than the bound
    effort = 0.1  # of the shortest tries
    noise = 1.5  # on the count of arcs by which blocks are chosen


class Tasks:
    """The exact searches for T."""

    without_lp = 0.004  # effort of the depth-first search, before the first LP
    between_lps = 0.008  # and after each
    before_cp_sat = 3.0  # and after the last
    first_effort = 0.25  # of CP-SAT over senders; it doubles whenever that is not enough
    most_plain = 14  # requests of a cut whose refutation is logged without a search for pins
    most_backtracked = 22  # requests of a task; past it SAT is quicker


class Covering:
    """Least covers, by cliques or by groups."""

    most_cliques = 400_000  # that are listed
    most_vertices = 20_000  # past this, the table of neighbours is too large
    most_shared = 2000  # requests for shared blocks; past it each block's stay together
    most_cells = 10_000_000  # of the table of the depth-first search
    memory = 2_000_000  # failures that it remembers
    most_for_cp_sat = 50_000  # columns
    depth_first_effort = 0.5  # before CP-SAT takes over
    rounding_effort = 0.3  # of CP-SAT, on what rounding the LP down leaves
    alike = 0.9  # vertices for each request; with fewer, all cliques are worth listing
    few_cliques = 5  # for each vertex; otherwise the LP is tried only with so few


class Cliques:
    """Clique covers that are built in one pass, and tabu search."""

    few_kinds = 1000  # up to which the largest cliques of kinds are used first
    few_cliques = 20_000  # that are listed for that
    # The breadth of each try at growing cliques, and whether it starts from the richest blocks.
    growths = (3000, True), (3_000_000, False), (100_000, True), (100_000, False)
    hopeless = 1.8  # times the best length; no later step makes so much of a cover
    pruning = 1.5  # and leaving out dependent messages seldom gains more than this
    most_bytes = 200_000_000  # of the elimination that finds dependent messages
    per_uncovered = 0.6  # moves that stay tabu, for each request that is left uncovered
    spread = 10  # and at most this many more, at random


class Pairs:
    """Pairs of blocks and short cycles."""

    out_of_reach = 0.4  # messages for each block; mostly pairs cannot beat a code this short
    most_tried = 3_000_000  # pairs of blocks in all, but at least 8 for each block and holder
    scarce = 20  # a block moves up the queue as it loses partners, once it has at most this many
    seeds = 30  # partners of a block, around which a clique is tried
    search = 300  # blocks that one search for an augmenting path may visit
    most_paths = 150  # that are tried from one block
    sizes = 3, 4, 5  # of the cycles that nodes send
    short_cycle = 8  # blocks; a server's longer cycles are found by doubling


class Dense:
    """Exchange and alignment."""

    # Attempts, in turn: the random terms in a message, and the room that alignment leaves.
    ladder = (0, 1.6), (4, 0), (2, 2.5), (32, 0), (0, 1.2), (0, 5)
    hopeless = 1.6  # times the best length; alignment does not save so much
    most_attempts = 600  # from single blocks
    most_items = 8192  # that a kernel takes
    most_bytes = 700_000_000  # of a kernel's tables, were they full
    most_cubes = 4e11  # the sum over nodes of the cube of what they lack: seconds of verifying
    least_cubes = 2e10  # however little time there is
    checking_share = 0.42  # of the time limit, that verifying may take
    most_cells = 200_000_000  # batches times blocks
    sweeps = 12  # in which blocks move between the senders' tasks
    moves = 3000  # of a block in all those sweeps, for each second of the time limit
    spare_senders = 2  # at most, beyond those that cover the blocks


class Walk:
    """The local search over linear codes."""

    # By kind of code: mix, revisit, setback, thin, age, growth and rebase, as in core/walk.hpp.
    plain = 0.028, 0.05, 0.004, 1.0, 10.0, 5e-5, 0.0
    crowded = 0.018, 0.2, 0.019, 0.3, 6.0, 2e-5, 0.0
    small = 0.1, 0.15, 0.015, 0.2, 4.0, 1e-4, 0.0
    small_sent = 0.15, 0.1, 0.0035, 0.12, 5.0, 1.2e-4, 0.1
    small_blocks = 48  # up to which a code is small
    crowd = 2.8  # blocks for each message, from which it is crowded
    tuned_blocks = 100  # with more, setbacks must be rarer


class Windows:
    """Searches on a part of a large code."""

    cover_requests = (4000,)  # the sizes of windows for tabu search, which take turns
    code_requests = (250, 1000)  # for the walk
    cycle_requests = (60, 400, 3000)  # and for cycles
    most_whole = 10_000  # requests, for tabu search on the whole cover
    effort = 5e-5  # on a window, for each of its requests
    spread = 0.3  # of the noise on a piece's distance


class Pieces:
    """The whole portfolio, on a few pieces of a large code."""

    smallest = 8  # requests in a window
    first = 14  # in the first
    largest = 36  # and at most
    sample = 60  # pieces that a window is chosen from
    sparse = 15  # held blocks; up to here the sample follows the arcs
    effort = 0.08  # for one window


class Rate:
    """The bracket on the rate."""

    inline_variables = 11  # up to here every LP takes a moment
    small_requests = 64  # up to here other fields are tried
    first_seconds = 0.3  # of the likeliest search for a code
    growth = 4.0  # of that time, from round to round
    first_share = 0.4  # of the time that is left, for the first code of a large instance
    quick_share = 0.3  # for the portfolio's bounds
    cover_share = 0.3  # for the fractional cover
    shannon_share = 0.7  # for Shannon's LP
    most_split_requests = 400  # after a split
    multiples = (1, 2, 3, 4)  # of the bound's denominator, as splits
    fields = (3, 4, 5)  # that are tried


class Shannon:
    """Shannon's LP."""

    quick_orbits = 2500  # an LP of this size takes about a second
    most_orbits = 60_000  # of the largest LP
    window_blocks = 9  # in a window of a chain
    longest_window = 6  # requests of the chain that it replaces
    chains = 30  # that are tried
    windows = 40  # in each chain
    most_lps = 40  # for all windows
    sample_variables = 11  # of a sample, in D
    samples = 30  # that are tried
    most_sampled = 60  # blocks; a few of more than these say too little
    most_at_once = 5000  # rows; a larger LP is first solved roughly
    first_rows = 500  # that are then solved exactly
    roughness = 3e-4  # of the rough value
    simple = 5040  # denominators up to here are guessed


class Coded:
    """The searches for coded blocks."""

    most_blocks = 6000  # of a problem whose vectors are all kept together
    widths = 1, 4, 32, 256  # of the beams of chains, in turn
    hope = 0.4  # a partial chain scores this much for each dimension that is still unknown
    quick_cut = 0.01  # effort; a search for a chain that takes less is made more thorough
    senders = 4  # that are tried for each team
    noise = 2.0  # messages, by which a node may pass a needier one into a team
    kept = 0.0, 0.5, 0.7, 0.85  # the shares of a code that a round of teams may start from
    setback = 0.1  # the chance that a round may lengthen the code by one
    returning = 50  # rounds, after which the best code is taken up again
    temperatures = 0.6, 0.45, 0.3, 0.2, 0.1  # of the shares, in turn
    cooling = 300  # moves at each of those
    skipping = 0.3  # the chance that a move passes over half of the senders


class Repair:
    """The search for a repair."""

    verifying = 1.6  # times the time that it took to see where the transfer stands
    listing = 2.0  # times as long as for a plan, to list the decoding
    generation = 100  # messages, from which a piece of a plan is slow to verify
    least_share = 0.25  # of the time limit goes to the search, however slow that was
    noises = 0, 4, 32  # random terms in a message; more make it denser, and more often new
    afresh_share = 0.5  # of the time that is left, to solve the waiting requests afresh
    hearing_share = 0.8  # and of the rest, to solve them with what was heard as coded blocks


class Bytes:
    """The stages of a run for bytes or peak."""

    # The shares of the remaining time for lanes, bounds, the fewest messages, and each slicing.
    uneven = 0.7, 0.4, 0.2, 0.45
    even = 0.3, 0.2, 0.8, 0.7  # where padding costs little
    shared = 0.2, 0.12, 0.3, 0.6  # where dense codes are likely
    little_padding = 1.1  # sizes are even if the longer of two averages at most this, in means
    within_reach = Fraction(13, 10)  # a padded code this far above the best may yet overtake it
    inline_blocks = 10  # up to which it runs in the caller's process
    inline_nodes = 12  # likewise
    messages_a_request = 2  # a plan with more is not taken
    cutting_cost = 5  # a plan on parts takes this many times as long as a check on whole blocks
    slicing_cost = 1.5  # coded slices take this many times as long as a check of uncoded ones
    a_part = 1.0e-5  # seconds to verify and write a plan, for each part
    an_entry = 2.2e-6  # each node that has or needs a cut one
    a_term = 2e-6  # each term of a message
    a_decoded_term = 3e-7  # and each term of a decoding
    grace = 0.5  # seconds by which the last check may pass the deadline
    worth_a_remark = 0.99  # of the kept plan's cost, below which an unverified one is named
    room = 6  # a plan is verified early only if this many times its cost is left
    levelling_passes = 2000  # over the sets of senders, to share their messages out
    levelling_work = 300_000  # and at most so many visits to a sender
    balancing_passes = 4  # over the messages, to choose their senders


class Lanes:
    """Lane sets, and the LP that fills them."""

    most_lane_sets = 60_000  # that are listed
    listing_trials = 2_000_000  # of a receiver against a lane, before they are sampled instead
    sampling_trials = 400_000  # and for that sample
    blocks_a_trial = 30_000  # with this many blocks, a trial counts twice
    window = 25_000  # entries of an LP that takes a second or two
    late = 100  # with this many blocks for each lane set, the LP is quicker than laying them out
    growth = 4  # of the windows, once they add up to the whole LP


class Slices:
    """Layers of nearly equal parts."""

    most_thresholds = 12  # between layers
    halvings = 5  # layers, each with parts half as long as the last
    cells = 4  # in a block of the mean size
    splits = (2, 3)  # of the cells, where they are few
    few_cells = 48  # up to here they are
    most_blocks = 20_000  # past this, setting up takes too long
    most_dealt = 256  # senders, among which the parts are dealt out first


class ByteCuts:
    """The bounds in bytes."""

    all_subsets = 8  # senders, up to which every set of them is tried
    most_cuts = 600  # that are tried otherwise
    most_cut_blocks = 1_500_000  # of them all
    chain_effort = 0.3  # for the heaviest chain
    cuts_effort = 0.4  # for the chains of all cuts
    widest = 256  # the beam of heavy chains


Change = tuple[type, str, object]
changes: list[Change] = []  # that are in force; a worker process takes them over


@contextmanager
def changed(group: type, **values: object) -> Iterator[None]:
    """Set some numbers of a group for a test or a benchmark, also in the workers that start."""
    before, count = {name: getattr(group, name) for name in values}, len(changes)
    adopt([(group, name, value) for name, value in values.items()])
    try:
        yield
    finally:
        del changes[count:]
        for name, value in before.items():
            setattr(group, name, value)


def adopt(more: list[Change]) -> None:
    for change in more:
        setattr(*change)
    changes.extend(more)
