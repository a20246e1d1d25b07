"""How fast a chemical reaches the wall of a pipe."""

from __future__ import annotations

import numpy as np

from pipenet.physics.arrays import Floats

_TURBULENT_FROM = 2300.0


def sherwood(reynolds: Floats, schmidt: float, length_over_diameter: Floats) -> Floats:
    """k·D/diffusivity: by Notter and Sleicher if turbulent, by Graetz if laminar, and 2 at rest.

    The forms and their rounded exponents are those of EPANET 2.2.

    >>> sherwood(np.array([0.0, 1e5]), 1000.0, np.array([100.0, 100.0])).round().tolist()
    [2.0, 3734.0]
    """
    graetz = reynolds * schmidt / length_over_diameter
    laminar = 3.65 + 0.0668 * graetz / (1 + 0.04 * graetz**0.667)
    turbulent = 0.0149 * reynolds**0.88 * schmidt**0.333
    return np.where(reynolds < 1, 2.0, np.where(reynolds < _TURBULENT_FROM, laminar, turbulent))
