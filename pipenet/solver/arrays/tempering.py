"""How the laws of links bend where the liquid in them is warmer or colder than the network's."""

from __future__ import annotations

import numpy as np

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import Struct, struct
from pipenet.kernels.values import Value, sqrt
from pipenet.physics.arrays import Floats


@struct
class Tempering(Struct):
    """A link loses offset + shift + head_scale·h(q/flow_scale), where h is its law less the offset."""

    flow_scale: Floats
    head_scale: Floats
    shift: Floats
    """Above all the weight of its liquid, beyond that of the network's."""
    expected_flow: Floats
    stiffness: Floats
    most_recoil: Floats
    """These three are as in `recoil`."""
    lift: Floats
    density_ratio: Floats
    """That weight alone, and the density of its liquid over the network's."""

    def __init__(self, count: int) -> None:
        self.flow_scale, self.head_scale, self.most_recoil, self.density_ratio = np.ones((4, count))
        self.shift, self.expected_flow, self.stiffness, self.lift = np.zeros((4, count))
        self.viscosity_ratio = np.ones(count)
        """Of its liquid, over the network's. No kernel needs it, so it is not a field."""

    @kernel
    def recoil(self, k: Value, flow: Value) -> tuple[Value, Value]:
        """The head by which a link resists a flow other than that expected, and its slope.

        Such a flow would move warm liquid down or cold liquid up before the temperatures are next worked out.
        A solve that did not feel this would rock a stratified pipe to and fro.
        """
        head = self.stiffness[k] * (flow - self.expected_flow[k])
        share = head / self.most_recoil[k]
        easing = 1 / sqrt(1 + share * share)
        return head * easing, self.stiffness[k] * easing * easing * easing
