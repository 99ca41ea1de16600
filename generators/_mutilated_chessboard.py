"""Dominoes tile an n by n board without two opposite corners. Satisfiable only when n < 2.

Each place for a domino is a variable, and each square lies under exactly one. For even n the
missing corners have one colour, and for odd n the number of squares is odd. For n > 2 there are
2n(n - 1) - 4 variables and 7n^2 - 12n - 8 clauses. Resolution needs exponentially many steps
(Alekhnovich).
"""

from itertools import product

from ._family import Clauses, Family, Instance, at_most


def mutilated_chessboard(side: int) -> Instance:
    def clauses() -> Clauses:
        missing = ((0, 0), (side - 1, side - 1))
        squares = (square for square in product(range(side), repeat=2) if square not in missing)
        over: dict[tuple[int, ...], list[int]] = {square: [] for square in squares}
        domino = 0
        for row, column in over:
            for other in ((row, column + 1), (row + 1, column)):
                if other in over:
                    domino += 1
                    over[row, column].append(domino)
                    over[other].append(domino)
        for dominoes in over.values():
            yield dominoes
            yield from at_most(1, dominoes)

    if side <= 2:
        return Instance(0, 2 if side == 2 else 0, clauses)
    return Instance(2 * side * (side - 1) - 4, 7 * side**2 - 12 * side - 8, clauses)


FAMILY = Family(
    "mchess",
    "N",
    "dominoes tile an N by N board without two opposite corners",
    mutilated_chessboard,
    lambda n: (2 * n,),
    "N = 2n",
)
