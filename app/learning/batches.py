"""Tells marks that were made on the spot from those that were made together afterwards."""

from collections.abc import Mapping
from itertools import groupby, pairwise

from daybefore._for_service.planning import Route

_AT_ONCE_S = 10
_HASTY_S = 120
_HASTY_SHARE = 0.25


def made_in_a_batch(route: Route, times: Mapping[int, float]) -> set[int]:
    """The positions of the marks that follow each other faster than the stops could be made.

    Two marks must come within seconds, since one stop can be quick by luck. Of three or more in a
    row, each need only come in a quarter of the planned time.
    """

    def is_hasty(pair: tuple[int, int]) -> bool:
        planned_s = _planned_s(route, *sorted(pair))
        return gap_s(pair) <= _HASTY_S and gap_s(pair) < _HASTY_SHARE * planned_s

    def gap_s(pair: tuple[int, int]) -> float:
        return times[pair[1]] - times[pair[0]]

    batched: set[int] = set()
    in_order = sorted(times, key=lambda position: (times[position], position))
    for hasty, pairs in groupby(pairwise(in_order), key=is_hasty):
        run = list(pairs)
        if hasty and (len(run) > 1 or gap_s(run[0]) <= _AT_ONCE_S):
            batched.update(position for pair in run for position in pair)
    return batched


def _planned_s(route: Route, first: int, last: int) -> float:
    """The driving and the work between the ends of two stops, with no waiting."""
    return sum(
        after.stop.arrive - before.stop.depart + after.parking_s + after.work_s
        for before, after in pairwise(route.visits[first : last + 1])
    )
