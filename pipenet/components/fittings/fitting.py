from __future__ import annotations

from pipenet.components.bore import BORE
from pipenet.components.fittings.epanet_status import EPANET_STATUS
from pipenet.components.fittings.local_loss import LocalLoss
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Number


@typed
class Fitting(LocalLoss):
    """Any local loss whose coefficient is known: h = K·v²/2g."""

    epanet_status: Choice = EPANET_STATUS
    epanet_minor_loss: Number = Number(
        "number", "of a TCV from an .inp file: its K once it is held open", at_least=0
    )

    _alternatives = (BORE, OneOf("k", "kv", "cv"))
