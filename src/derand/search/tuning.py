"""Every strategy with its share of the work, and the thresholds that decide what runs when.

A share counts only beside those of the strategies that take turns with it. The strategy that looks
for better answers has 1. Settings of a single method, such as temperatures, stand beside its moves.
"""

from typing import NamedTuple

from derand.search.strategies import Strategy

# Every problem.

#: What every search must have before it may stop. It cannot be switched off.
FIRST_BOUND = Strategy("first bound")
#: Making a smaller instance, and carrying its answers and bounds back. Neither can be switched off.
RESTRICTING, LIFTING = Strategy("restricting"), Strategy("lifting")
#: A lift waits for one part in this many of the work so far, and so lifting takes ever less of it.
#: But it waits for no more than so many times its least wait.
LIFTING_SHARE, LONGEST_LIFTING_WAIT = 8, 32
#: Local moves leave walls between the regions of a bipartite graph, so this runs once before them.
BIPARTITE_TEST = Strategy("bipartite test")
ANNEALING = Strategy("annealing")

# Exact search, for independent sets and covers.

REDUCTIONS = Strategy("reductions")
#: Its share is the size of the components that it works on, times their `promise`.
BRANCH_AND_REDUCE = Strategy("branch and reduce")


class Pace(NamedTuple):
    """How reductions share the work with the local search on the instance that they reduce."""

    #: Unless the instance is large, they start with this much work of their own.
    free: int
    #: Local search gets as much work as they do when they need this much to remove a vertex, and
    #: otherwise in proportion. Social networks need under a hundred.
    work_per_removal: int


#: Slow reductions finish many a planar graph, but seldom a cover.
REDUCING_SETS, BLOWING_UP, REDUCING_COVERS = (
    Pace(4 << 20, 16384),
    Pace(0, 16384),
    Pace(2 << 20, 512),
)
#: However slow they are, local search gets at most so many times as much.
MOST_INTEREST = 16
#: Their rate is a mean over about so many slices.
RECENT_SLICES = 16
#: In a large instance local search gets so many times more, or the reductions would set the span.
LARGE_INSTANCE_FACTOR = 16
#: An instance starts with its reductions if one row in so many has at most so many entries.
#: Any other starts with so many passes of local search.
SHORT_ROW_SHARE, SHORT_ROW, PASSES_BEFORE_REDUCING = 16, 3, 16
#: Once no more than this share is left, local search gains more by moving to the reduced instance
#: than by going on. The reductions then end as soon as they slow down, and go on in its components.
SHRUNK_ENOUGH = 3 / 4
#: So many reduced instances may lie within each other.
MOST_ROUNDS = 5

#: Branching solves a component of up to so many vertices at once, so it needs no part of its own.
SMALL_COMPONENT = 48
#: So many larger ones get a part each. Setting up a part takes milliseconds.
MOST_PARTS = 24
#: The other components are grouped in parts of at least so many vertices, for the same reason.
LEAST_GROUP = 1024

#: Branching on a larger component waits for so many passes of the other searches. They find it a
#: good answer to prune by, and a cover's prices. Blow-ups may make it needless, and get longer.
PASSES_BEFORE_BRANCHING, PASSES_FOR_BLOW_UPS = 64, 512
#: Lifting an answer and its proof from the components takes about so many passes.
LIFTING_PASSES = 8

#: Branching has not been seen to finish a component with more vertices, or more entries, than this.
MOST_VERTICES_TO_BRANCH, MOST_ENTRIES_TO_BRANCH = 1024, 1 << 18


def promise(vertices: int) -> float:
    """Branching's share beside the local search's 1. It finishes most components of a hundred
    vertices, and few of a thousand."""
    return min(512 / vertices, 4)


# Independent sets.

#: Its sweeps read whole rows, and settle sooner than the annealing's.
CLIQUE_PARTITION = Strategy("clique partition", 1 / 2)
#: What its first turn costs.
FIRST_PARTITION_PASSES = 4
#: It also rounds its fractional sets, and so finds the structure that local moves do not see.
CLIQUE_LP = Strategy("clique LP", 1 / 2)
#: It is sequential, and so stays out of large graphs.
KICKS = Strategy("iterated local search")
#: It waits until its share has paid for so many passes. Annealing's first stages gain far more.
PASSES_BEFORE_KICKS = 8
#: Weights favour the LP and the kicks, and equal ones the partition and annealing. The other two
#: have their shares multiplied by this.
OUT_OF_FAVOR = 1 / 3
#: It runs on each set that a local search or the LP has found.
RECOMBINATION = Strategy("recombination")
#: But not on one that beats the best by this share. Its search will soon overtake the child too.
LEAP = 1 / 300
#: In a dense graph these two join in. Neither wins on all families.
TABU_SEARCH, BITSET_BRANCHING = Strategy("tabu search"), Strategy("bitset branching")
#: It wins where equal weights and long rows leave annealing no slope to follow.
EDGE_WEIGHTING = Strategy("edge weighting", 4)
#: It needs this mean degree, and since it keeps a number for each pair, this share of all edges.
DEGREE_FOR_WEIGHTING, DENSE_FOR_WEIGHTING = 16, 1 / 64
#: It waits until its share has paid for so much work, by when the others have finished most inputs.
WORK_BEFORE_WEIGHTING = 1 << 26

#: A graph with at least this share of all edges is dense. It gets tabu search and bitset branching,
#: which both look at every vertex in every move.
DENSE = 0.1
#: Bitset branching lists the complement, and so stays out of larger graphs.
MOST_BITSET_VERTICES = 4096
#: The LP's fractions are rounded after so many of its restarts.
LAPS_PER_ROUNDING = 4
#: After reductions that leave more than this share, the search goes on in the graph as it was.
WORTH_MOVING = 15 / 16

# Cliques.

#: Bitset branching has so many passes, and so much more work, before a dense core is handed to the
#: independent set's searches. That finishes most sparse graphs.
FIRST_BRANCHING_PASSES, FIRST_BRANCHING = 16, 1 << 20
#: A core's complement may have this many entries, or else so many times as many as the core.
COMPLEMENT_ENTRIES, COMPLEMENT_FACTOR = 1 << 24, 3

# Matchings.

WANDERING, BLOSSOMS = Strategy("wandering"), Strategy("blossoms")
#: For the heaviest matching.
PRIMAL_DUAL = Strategy("primal-dual")

#: In a large graph, unmatched vertices wander for so many passes before the sequential phases
#: begin. By then they have found the short augmenting paths, which are most of all.
WANDERING_PASSES = 16

# Colourings.

PARTIAL_COLORING = Strategy("partial colouring")
#: These keep a table of vertices by colours, and so need a core that is not large, and has no
#: fixed colours. They win on geometric graphs, on designs, and on random graphs.
TABU_EVICTIONS, GUIDED_SEARCH = Strategy("tabu evictions"), Strategy("guided search")
#: Its gains come late and far apart, so it needs the larger share to get to them.
EVOLUTION = Strategy("evolution", 4)
KEMPE_CHAINS = Strategy("Kempe chains")
#: It runs once, from the first clique.
FORCED_COLORS = Strategy("forced colours")
#: Most graphs show their largest greedy clique within the first few starts.
GREEDY_CLIQUES = Strategy("greedy cliques", 1 / 6)
#: Both end soon if they end at all, so they get small shares.
LARGEST_CLIQUE = Strategy("largest clique", 1 / 6)
EXHAUSTIVE_SEARCH = Strategy("exhaustive search", 1 / 6)
#: A try costs a whole pass, and gains mostly in the first few.
ITERATED_GREEDY = Strategy("iterated greedy", 1 / 4)

#: The exact searches start sequentially, and wait until their share has paid for so many passes.
PASSES_BEFORE_EXACT_COLORING = 4
#: The searches with tables wait until partial colouring has had so much work, which finishes most
#: inputs. They stay out of cores with fewer colours, which it finishes sooner than they do.
WORK_BEFORE_TABLES, LEAST_COLORS_FOR_TABLES = 1 << 26, 8
#: They also stay out where the degrees' standard deviation is over this share of their mean, as in
#: networks and timetables. Partial colouring wins there, and they would only slow it down.
MOST_SPREAD_FOR_TABLES = 1 / 2
#: Iterated greedy ends after so many tries in a row without a gain, since it seldom recovers.
RECOLORING_PATIENCE = 24
#: One dense core serves until the colours have fallen by one part in this many. A core for each
#: number of colours would cost a pass each.
CORE_SPAN = 8
#: Peeling ends with a round that takes less than one part in this many of the vertices, which
#: keeps its work linear.
LEAST_PEEL = 8

# A given number of colours.

#: It counts each clash as 1, and so finds a proper colouring sooner than annealing does.
TABU_COLORING = Strategy("tabu colouring")
#: The search for the fewest colours runs beside them, for its cliques and for its colourings.
FEWEST_COLORS = Strategy("fewest colours")
#: From an earlier answer, tabu search has so many passes alone, since it moves the fewest vertices.
PASSES_FOR_REPAIR = 256

# Cuts.


#: Tabu search looks at all vertices in each move, so a mean row must have one in so many.
#: Where penalties wall in the local optima, it runs even if that is one in the second number.
TABU_DENSITY, TABU_DENSITY_WITH_PENALTIES = 12, 128
#: There it has so many times its share, since annealing freezes before it can see the costs.
TABU_FAVOR = 8

# Covers.

ROW_WEIGHTING = Strategy("row weighting")
#: Where sets far outnumber elements, as routes and shifts do, the relaxation is a good guide.
DIVING = Strategy("diving", 2)
#: A dive takes one set at a time, and so needs a small cover. It also waits for good prices.
MOST_COVER_TO_DIVE, WORK_BEFORE_DIVING = 1024, 1 << 25
#: It runs once, before the local search, whose start it may become.
ELEMENT_DEGREE = Strategy("element degree")
#: The prices also choose the sets that row weighting may use, so they get more than a bound would.
SUBGRADIENT = Strategy("subgradient", 1 / 2)

#: With demands, a fraction or limits, these take turns. The relaxation is usually tight, and then
#: its fractions give the optimum. Where all is to be covered, the local search is row weighting.
BRANCH_AND_BOUND, OSCILLATION = Strategy("branch and bound", 3), Strategy("oscillation")

#: Subgradient steps between two bounds: few at first, for an early bound, and at most so many that
#: making the prices feasible, which takes up to 20 passes, is a small part.
FIRST_STEPS, MOST_STEPS = 16, 128
#: Row weighting gets a new core after this many units of effort, and then after twice as many,
#: since the prices change most at the start.
FIRST_CORE_EFFORT = 2
#: Row weighting works on one spot at a time, and so gets to too few of a large cover's sets.
#: Annealing joins it from the first number of sets on, and is alone above the second.
LEAST_COVER_TO_ANNEAL, MOST_COVER_TO_WALK = 256, 4096
