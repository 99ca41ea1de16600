"""The numbers that tune the portfolio, beside the shares in its table.

They were set on the benchmarks in results/.
"""

from symssc._terms.work import MILLISECOND

# Symmetry that makes a formula hard moves most of its variables. Circuits and plans often have
# local symmetry on up to half, which pays on none of the benchmarks.
AMPLE_SHARE = 0.6
# A large circuit with two equal halves is all movable too, but has many kinds of variable, each
# with few members. The colouring of a large graph has many kinds with many.
MOST_KINDS, VARIABLES_A_KIND = 1500, 3.5
# A search for symmetry cannot pause, and takes seconds among this many variables. It pays there
# only in a dense formula, with this many literals a variable.
MOST_VARIABLES, DENSE = 40_000, 40
# A circuit that is hard for Kissat has more literals, and is not as regular as this.
SMALL_SIZE = 20_000
REGULAR_SHARE = 0.9
# The searches on a simplified circuit or plan then take about a fiftieth of Kissat's time in all.
CIRCUIT_WEIGHT = 0.05
# Circuits hold a few gates that look like constraints, but not this share of their literals.
ENCODED_SHARE = 0.1
# Setting up propagation, copying out what remains and refining its colours take this many passes.
SIMPLIFYING_PASSES = 30
# What an encoding leaves of the structure is worth little once its constraints are known.
BESIDE_CONSTRAINTS = 0.1
# A smaller group is broken in one way only, since a second would cost more than it saves.
LARGE_GROUP_BITS = 6
# What it costs to import a strategy and to set it up.
FIRST_TURN, FIRST_TURN_PASSES = 20 * MILLISECOND, 60
# Thresholds hold 0.1 to 0.9 of the literals of an order encoding, and seem to hold up to 0.06 of
# a circuit's.
THRESHOLD_SHARE = 0.08
# Where one sum holds this share of the variables, most of an encoded formula would be that sum.
LONG_SUM_SHARE = 0.15
DESCENT_WORK, DESCENT_PASSES = 4 * MILLISECOND, 200
# With fewer literals no turn is long, and most runs end before Kissat would pay for its fork.
LONG_TURNS_SIZE = 20_000
# The strategies that cannot be split make good use of this many cores.
BUSY_CORES = 2
# A strategy moves to a fork only after this much work, since most end sooner.
FORK_WORK, FORK_PASSES = 40 * MILLISECOND, 20
# In a formula of so many literals, clauses of this mean length, of which the short ones hold at
# most this share of the literals, make every pass dear.
LARGE_SIZE, LONG_CLAUSE, SHORT_SHARE = 50_000, 5, 0.3
# If its variables form rows, as Ramsey's do, little else comes near the canonicity test.
BESIDE_ROWS = 0.2
# Most searches with the canonicity test end within this, and need no workers.
BEFORE_CUBES = 300 * MILLISECOND
# On hard formulas the opposite order is the better one about as often as not. So after this much
# work its share is so many times as large, unless only cubes count.
BEFORE_DOUBT, DOUBTED_ORDER = 400 * MILLISECOND, 3
# Backtracking decides a smaller formula before anything else is set up.
TINY_SIZE = 1000
# What is left of the shares on a formula once one with stronger bounds has come.
BESIDE_STRONGER = 0.02
# The edges of five vertices, the least that an induction takes.
SHORTEST_SUM = 10
# The weights of a symmetric part: if it lacks much of the formula; if it lacks little, or
# lines of a model; and if it must also outdo many strategies on the whole. Open parts lessen it.
PART_WEIGHTS, NEXT_PART, MOST_PARTS = (0.9, 1, 7), 0.7, 8
# Past their head starts, its strategies have this much of their shares, since it may have a model.
PART_SHARE = 0.4
# The search for a part is so many times slower where the whole is symmetric.
DOUBT_BESIDE_SYMMETRY = 2
# A part is sought early in a formula with so many literals a variable, and so regular. Of the dense
# circuits none has half its clauses of one length.
PART_DENSE, PART_REGULAR = 18, 0.6
# And first of all where clauses are so long on average. Preprocessed circuits reach 7.
PART_LONG_CLAUSE = 8
# A derived formula with this much of the size has a search for a part of its own.
NARROWED = 0.85
# For each image of a part's model, to give values to the other variables.
EXTENSION_WORK, EXTENSION_PASSES = 20 * MILLISECOND, 50
# The search for a further part waits this long for the last one's answer.
PART_WORK = 200 * MILLISECOND
# With a group of this many bits the portfolio is likelier to win than a solver beside it: Sym(5).
AMPLE_BITS = 6.5
