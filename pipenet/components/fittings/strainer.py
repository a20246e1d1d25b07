from __future__ import annotations

import numpy as np

from pipenet.components.fittings.local_loss import LocalLoss
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Number
from pipenet.physics.fittings import INCH, KV_PER_CV, k_of_kv

_BASKET_K = k_of_kv(22.5 * KV_PER_CV, 1.049 * INCH)
_MESH_FACTOR = {0: 1.0, 40: 1.2, 60: 1.4, 80: 1.6, 100: 1.7, 200: 2.0, 325: 2.5}


@typed
class Strainer(LocalLoss):
    """A clean basket strainer. Makes differ widely, so give its `kv` or `cv` where you have it."""

    source = (
        f"Eaton, Pipeline Strainer Pressure Drop Calculations: K = {_BASKET_K:.1f}, from Cv 22.5 for a 1 in "
        "perforated basket, times 1.2 at 40 mesh, rising to 2.5 at 325."
    )

    _shaped_by = ("mesh",)

    mesh: Number = Number(
        "number", "wires per inch of its lining, if it has one", default=0.0, at_least=0, at_most=325
    )

    def _handbook_k(self, diameter: float) -> float:
        return _BASKET_K * float(np.interp(self.mesh, list(_MESH_FACTOR), list(_MESH_FACTOR.values())))
