"""Limited-memory subset-row cuts, and their separation.

Of any three items, at most one route of a plan serves two (Jepsen et al. 2008). A route's count of a cut's
members starts again at any node outside the cut's memory (Pecin et al. 2017), which keeps labelling quick.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from greenroute.instances.fields import Table
from greenroute.models.columns.labelling.state import as_bits
from greenroute.models.columns.routes import Routes

_VIOLATION = 0.03
_ON_ONE_ITEM = 4  # new cuts that share an item, in one round
_CANDIDATES = 30  # triples, for each first item


class Cuts(NamedTuple):
    """Two masks by cut and node: each cut's three members, and the nodes in its memory."""

    members: NDArray[np.bool_]
    memory: NDArray[np.bool_]

    @property
    def length(self) -> int:
        return len(self.members)

    def only(self, rows: Any) -> "Cuts":
        return Cuts(self.members[rows], self.memory[rows])

    def plus(self, others: "Cuts") -> "Cuts":
        return Cuts(np.vstack([self.members, others.members]), np.vstack([self.memory, others.memory]))

    def with_full_memory(self) -> "Cuts":
        return self._replace(memory=np.ones_like(self.memory))

    def matrix(self, routes: Routes) -> Any:
        """The coefficients by route and cut: 1 for every second member served without leaving the memory."""
        members, memory = as_bits(self.members.T), as_bits(self.memory.T)
        odd = np.zeros((routes.length, members.shape[1]), np.int64)
        pairs = [np.zeros((2, 0), int)]
        for nodes in routes.stops.T if self.length else ():
            odd &= memory[nodes]
            second = odd & members[nodes]
            odd ^= members[nodes]
            rows, words = second.nonzero()
            at, bit = np.unpackbits(second[rows, words, None].view(np.uint8), 1, bitorder="little").nonzero()
            pairs.append(np.array([rows[at], 64 * words[at] + bit]))
        route, cut = np.hstack(pairs)
        return csr_array((np.ones(len(route)), (route, cut)), shape=(routes.length, self.length))


def no_cuts(nodes: int) -> Cuts:
    return Cuts(np.zeros((0, nodes), bool), np.zeros((0, nodes), bool))


def violated(routes: Routes, shares: Table, items: int, nodes: int, most: int) -> Cuts:
    """Separate up to `most` cuts that the routes' `shares` violate, each with just the memory it needs."""
    chosen, uses = list[NDArray[np.int_]](), np.zeros(items, int)
    for triple in _violated_triples(routes.matrix(items).toarray().clip(max=1), shares):
        if len(chosen) < most and uses[triple].max() < _ON_ONE_ITEM:
            chosen.append(triple + 1)
            uses[triple] += 1
    members = np.zeros((len(chosen), nodes), bool)
    memory = members.copy()
    for cut, triple in enumerate(chosen):
        members[cut, triple] = memory[cut, triple] = True
        so_far = members[cut, routes.stops].cumsum(axis=1)
        memory[cut, routes.stops[(so_far % 2 == 1) & (so_far < so_far[:, -1:])]] = True
    return Cuts(members, memory)


def _violated_triples(serves: Table, shares: Table) -> NDArray[np.int_]:
    """The triples of items whose cut is violated, the most violated first."""
    together = serves.T * shares @ serves
    triples, totals = [np.zeros((0, 3), int)], [np.zeros(0)]
    for first in range(serves.shape[1]):
        # Two items that always share a route, or never do, are in no violated triple.
        others = first + 1 + np.flatnonzero(abs(together[first, first + 1 :] - 0.5) < 0.5 - 1e-6)
        rows = serves[:, first] > 0
        all_three = serves[rows][:, others].T * shares[rows] @ serves[rows][:, others]
        with_first = together[first, others]
        by_twos = with_first[:, None] + with_first + together[np.ix_(others, others)]
        total = np.triu(by_twos - 2 * all_three, 1)
        second, third = np.nonzero(total > 1 + _VIOLATION)
        worst = np.argsort(-total[second, third], kind="stable")[:_CANDIDATES]
        firsts = np.full(len(worst), first)
        triples.append(np.column_stack([firsts, others[second[worst]], others[third[worst]]]))
        totals.append(total[second, third][worst])
    return np.vstack(triples)[np.argsort(-np.concatenate(totals), kind="stable")]
