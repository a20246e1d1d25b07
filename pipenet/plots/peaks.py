"""The extremes of a surge, as a map shows them: one value for each node and each link."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pipenet.display.places import has_surface
from pipenet.physics.arrays import Floats
from pipenet.solver.recording.envelopes import EXTREMES, Envelopes
from pipenet.units import Units, displayed


class Peaks(NamedTuple):
    """In `unit`, for the layout's nodes and links. A link has the extreme anywhere along it."""

    nodes: Floats
    links: Floats
    unit: str


def peaks_of(envelopes: Envelopes, quantity: str, units: Units) -> Peaks:
    """`quantity` is one of `EXTREMES`."""
    kind, row = EXTREMES[quantity], 0 if quantity.startswith("max") else 1
    if kind == "head":
        of_nodes = envelopes.node_heads[row]
    else:  # the pressure under a free surface would only stretch the scale
        is_open = [has_surface(node) for node in envelopes.layout.nodes]
        of_nodes = np.where(is_open, np.nan, envelopes.node_pressures[row])
    values, unit = displayed(np.append(of_nodes, envelopes.of_links(kind)[row]), kind, units)
    return Peaks(values[: len(of_nodes)], values[len(of_nodes) :], unit)
