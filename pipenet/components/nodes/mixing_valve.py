from __future__ import annotations

import numpy as np

from pipenet.components.base import Node
from pipenet.components.heating import Mixer
from pipenet.components.law import NodeLaw
from pipenet.components.members import Members
from pipenet.components.site import Site
from pipenet.errors import InputError, fault
from pipenet.parameters.declaration import OneOf
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Number, Text
from pipenet.physics.fittings import KV_DROP, KV_PER_CV


@typed
class MixingValve(Node):
    """A three-way valve that blends two inlets to hold the temperature of what leaves.

    Its ports are linear: at an `opening` x the hot one has x·Kv, and the cold one (1 − x)·Kv. The loss in a
    port counts in the `headloss` of that inlet's link.
    """

    source = "IEC 60534, with SG against water at 15 °C, 999.1 kg/m³"
    _holds = "It follows its setting at once. A temperature that it cannot hold draws a warning."

    hot: Text = Text("the link that brings the hotter liquid", required=True)
    cold: Text = Text("the link that brings the colder", required=True)
    temperature: Number = Number("temperature", "that it holds", above=0)
    temperature_pattern: Text = Text("gives that temperature over time")
    kv: Number = Number("number", "m³/h of water through one inlet at a drop of 1 bar, fully open", above=0)
    cv: Number = Number("number", "US gpm of water through it at a drop of 1 psi", above=0)

    _alternatives = (OneOf("kv", "cv"),)
    _temperature_key = "temperature"

    def check(self) -> None:
        if self.temperature is None and self.temperature_pattern is None:
            raise InputError("needs temperature or temperature_pattern")
        if self.hot == self.cold:
            raise fault("cold", "must be another link than `hot`")

    @classmethod
    def law(cls, members: Members, site: Site) -> NodeLaw:
        kv = np.where(np.isnan(members.kv), members.cv * KV_PER_CV, members.kv)
        resistance = KV_DROP / site.gravity * (3600 / kv) ** 2
        mixer = Mixer(setting=members.temperature, resistance=resistance)
        return NodeLaw(elevation=members.elevation, mixer=mixer)
