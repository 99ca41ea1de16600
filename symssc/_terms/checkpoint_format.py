"""Numbers that are part of checkpoint format 1. None of them may be tuned.

A checkpoint holds only a digest of the formula that was split into cubes, so every release must
arrive at the same one. These numbers shape it, with those in kernel/formula/checkpoint_format.hpp.
"""

from symssc._terms.work import MILLISECOND

# Whether the symmetry is broken before the split, and how: by the share of a falsified component
# that symmetry moves, and by the logarithm of the group's order.
MOVABLE_SHARE = 0.1
COMPONENTS = 4
BITS_FOR_AN_ESTIMATE, BITS_FOR_LEX_LEADERS = 6, 15

# A walk to a start ends after this much work without a better point, plus a pass over the formula.
DESCENT_PATIENCE = 2 * MILLISECOND

# If even the fewest descents take longer than the budget, lookahead is too dear for this formula.
PROBES = range(4, 16)
PROBING_BUDGET = 20 * MILLISECOND
STEPS_EXPECTED = 30
# Where lookahead alone would need more than this, learning did better on every family measured.
FEASIBLE_TREE = 3_000_000 * MILLISECOND

# Symmetry detection gets this long, and this many passes over the formula.
DETECTION_WORK = 100 * MILLISECOND
DETECTION_PASSES = 300

# Every assignment to a gadget is tried, and each needs a line in the certificate.
GADGET_VARIABLES = 8
# One variable is enough for a Boolean function; two also serve a counter up to three.
GADGET_FREE = 2
# A gadget's own symmetries move fewer variables than this.
GADGET_MOVES = 6
# With fewer literals a variable than this, the search for symmetry is quick enough.
TWIN_DENSITY = 100
# Twins need not be gadgets. If this many are not, the others are spared the test.
SAMPLED_TWINS = 8

# Sets of clauses are bit vectors, so memory grows with the square of their number.
CLIQUE_CLAUSES = 10_000
CLIQUE_LITERALS = 200_000
# The search for a clique stops after about twice this.
CLIQUE_BUDGET = 20 * MILLISECOND

# Later positions of a lex-leader comparison matter only in the rare case that all earlier ones tie.
LEX_POSITIONS = 50

# Gaussian elimination is cubic at worst. It stops after this many row operations, about a second.
XOR_OPERATIONS = 3_000_000
# A vector has a bit for each variable, so memory grows with the square of this.
XOR_VARIABLES = 60_000

# Up to this many clauses an input, a constraint needs no new variable.
DIRECT_CLAUSES = 3
# A chain's proof repeats the inputs so far at each variable, so long constraints get trees.
LONGEST_CHAIN = 200
# Adders propagate poorly, so counters may have this many clauses in a whole system.
COUNTER_CLAUSES = 2_000_000
# Their proofs grow faster than they do, so one may have this many, or else so many an input.
LARGEST_COUNTER = 200_000
SMALL_COUNTER = 40
