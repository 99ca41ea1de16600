"""Turns on several cores. Those beyond this process's are lent to tasks that claim them.

A task is charged for its work wherever that was done, so the cores too go by the shares.
"""

from __future__ import annotations

import time
from typing import TypeVar

from symssc._scheduling.turns import Entry, Turns
from symssc._terms.work import MILLISECOND, Claim, claim_of

T = TypeVar("T")

# How often the borrowers are asked for news.
_ROUND_SECONDS = 0.002
# A core is lent as if for this long, so that one task does not take all for a small lead.
_LOAN = 100 * MILLISECOND


class LendingTurns(Turns[T]):
    def __init__(self, cores: int) -> None:
        super().__init__()
        self._spare = cores - 1
        self._to_ask: list[Entry[T]] = []
        self._asked: Entry[T] | None = None
        self._round = time.monotonic()

    def _next(self, entries: list[Entry[T]]) -> Entry[T]:
        claims = {entry: claim for entry in entries if (claim := claim_of(entry.latest))}
        if self._asked in claims and self._asked.latest:  # it may have more news
            self._to_ask.append(self._asked)
        elif not self._asked and time.monotonic() >= self._round + _ROUND_SECONDS:
            self._lend(claims)
        here = [e for e in entries if e not in claims or claims[e].cores < claims[e].most]
        if not here and not self._to_ask:
            time.sleep(_ROUND_SECONDS)
            self._lend(claims)
        self._asked = self._to_ask.pop() if self._to_ask else None
        entry = self._asked or super()._next(here)
        if entry in claims:
            claims[entry].has_turn = entry is not self._asked
        return entry

    def _lend(self, claims: dict[Entry[T], Claim]) -> None:
        lent = dict.fromkeys(claims, 0)
        for _ in range(self._spare):
            if wanting := [entry for entry in claims if lent[entry] < claims[entry].most]:
                lent[min(wanting, key=lambda e: e.due + lent[e] * _LOAN / e.pace.share)] += 1
        now = time.monotonic()
        for entry, claim in claims.items():
            entry.seconds += claim.cores * (now - self._round)
            # One that can use no core has its workers on other machines.
            if claim.cores or lent[entry] or not claim.most:
                self._to_ask.append(entry)
            claim.cores = lent[entry]
        self._round = now
