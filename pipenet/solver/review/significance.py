"""Which errors in a loss matter. One in a dead end or a bypass changes nothing that the user is after."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pipenet.model.concerns import Concern
from pipenet.physics.arrays import Floats
from pipenet.physics.connectivity import connected_parts
from pipenet.solver.arrays.network_arrays import NetworkArrays

_SHARE_OF_FALL = 0.02
"""Of the span from the highest head to the lowest in its circuit. It moves a flow by 1 to 2%."""
_SHARE_OF_WORST = 0.01
"""Where errors matter only together, those under this share of the largest are not counted."""


class Extremes(NamedTuple):
    """Of each node or link, over a run."""

    least_head: Floats
    most_head: Floats
    most_flow: Floats


def those_that_matter(
    arrays: NetworkArrays, errors: list[tuple[int, Concern]], extremes: Extremes
) -> Iterator[Concern]:
    """`errors` are by their links' places."""
    layout, count = arrays.layout, arrays.node_count
    circuit = connected_parts(layout.start, layout.end, count)
    lowest, highest, main_flow = np.full(count, np.nan), np.full(count, np.nan), np.zeros(count)
    np.fmin.at(lowest, circuit, extremes.least_head)
    np.fmax.at(highest, circuit, extremes.most_head)
    np.maximum.at(main_flow, circuit[arrays.ends[0]], extremes.most_flow)
    alike = defaultdict[tuple[int, str], list[Concern]](list)
    for place, concern in errors:
        alike[circuit[layout.start[place]], concern.kind or concern.text].append(concern)
    for (part, _), concerns in alike.items():
        limit = _SHARE_OF_FALL * np.nan_to_num(highest[part] - lowest[part])
        # Errors in series add up, and those side by side do not: so each counts by its share of the flow.
        shares = [concern.severity * concern.amounts["flow"].value / main_flow[part] for concern in concerns]
        least_share = _SHARE_OF_WORST * max(shares) if sum(shares) > limit else np.inf
        yield from (c for c, share in zip(concerns, shares) if c.severity > limit or share > least_share)
