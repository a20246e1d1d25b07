"""The setting that makes a network carry heat."""

from __future__ import annotations

from pipenet.parameters.declared import Declared
from pipenet.parameters.describing import typed
from pipenet.parameters.kinds import Choice, Flag, Number, Text


@typed
class Heat(Declared):
    """Temperatures are followed through the network, and the liquid's properties follow them.

    Heads and flows still count in the liquid at `fluid.temperature`.
    """

    ambient: Number = Number(
        "temperature", "of the surroundings; a pipe may give its own", default=293.15, above=0
    )
    ambient_pattern: Text = Text("a pattern of temperatures, which takes the place of `ambient`")
    friction: Flag = Flag("the head that is lost, and the losses of pumps, warm the liquid", default=True)
    start: Choice = Choice(
        ("uniform", "steady"),
        "a run over time begins all at `fluid.temperature`, or from the steady state",
        default="uniform",
    )
