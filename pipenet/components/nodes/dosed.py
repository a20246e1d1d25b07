from __future__ import annotations

from pipenet.components.base import Node
from pipenet.components.carried import QualityValue
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Number, Text


@typed
class Dosed(Node, abstract=True):
    """A node at which a booster may dose all the water that leaves."""

    dose: Number = Number("concentration", "a booster adds this to all that leaves", default=0.0, at_least=0)
    dose_rate: Number = Number("dose_rate", "a booster adds this while water flows", default=0.0, at_least=0)
    dose_to: Number = Number("concentration", "a booster tops it up to this", default=0.0, at_least=0)
    quality_pattern: Text = Text("multiplies its doses over time; with none, the quality that it supplies")

    def _patterns(self) -> list[str]:
        return super()._patterns() + ([self.quality_pattern] if self.quality_pattern else [])


@typed
class Supplying(Dosed, abstract=True):
    """A node at which water may enter the network."""

    source_quality: QualityValue = QualityValue("of the water that it supplies, where that is not `quality`")
    temperature: Number = Number("temperature", "of the liquid that it supplies; else the fluid's", above=0)
    temperature_pattern: Text = Text("gives that temperature over time")

    _temperature_key = "temperature"
