"""What goes into the linear system of a Newton step, and what comes out."""

from __future__ import annotations

from typing import NamedTuple

from pipenet.physics.arrays import Floats, Ints


class Equations(NamedTuple):
    """Each link's flow is flow + from_start·dH[start] − from_end·dH[end]. Each free node gives its demand."""

    flow: Floats
    from_start: Floats
    from_end: Floats
    demand: Floats


class Correction(NamedTuple):
    rise: Floats
    """dH."""
    flow: Floats
    anchors: Ints | None
    """One node of each part that is cut off, if any is."""
