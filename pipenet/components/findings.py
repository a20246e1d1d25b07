"""What a component has to warn of: in its parameters alone, or in how it runs.

A text names its numbers in braces, and each is given in SI with its kind. The user's units come later.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from pipenet.physics.arrays import Bools, Floats
from pipenet.physics.tolerances import NEXT_TO_NOTHING

TURBULENT = 4000.0
"""The Reynolds number from which a loss goes with the square of the flow, as handbooks take it to."""
OFF_BY = 0.15
"""The share of a loss under which an error is within the scatter of the handbooks."""
LEAST_HEAD = 2e-3
"""Metres: a smaller error in one link's loss is never worth a warning."""


class Amount(NamedTuple):
    value: Any
    kind: str
    """A kind of quantity, `percent` or `text`."""


Amounts = Mapping[str, Amount]
"""By their names in the text."""


@dataclass(frozen=True)
class Doubt:
    """Something allowed, but probably a slip."""

    text: str
    amounts: Amounts = field(default_factory=dict)
    kind: str = ""
    """As a finding's."""


def no_effect(key: str, reason: str) -> Doubt:
    return Doubt(f"`{key}` has no effect {reason}")


@dataclass(frozen=True)
class Finding:
    """A warning, and where it holds. Arrays have a row for each time and a column for each member.

    An amount's value is such an array, or a function of the row and the column.
    """

    holds: Bools
    text: str
    amounts: Amounts = field(default_factory=dict)
    severity: Floats | None = None
    """The amounts shown are those of the moment at which this is greatest; else of the first moment."""
    kind: str = ""
    """Many of a kind are shown as one. Without it, the text is the kind."""
    is_error_in_head: bool = False
    """The severity is then in metres, and the warning is given only if that matters in its circuit."""


def loss_is_off(
    outside: Bools, flow: Floats, loss: Floats, likely: Floats, cause: str, advice: str, **amounts: Amount
) -> Finding:
    """Where a law is outside its range, and a rough estimate of the true loss is far from what it gives."""
    error = np.abs(likely - loss)
    return Finding(
        outside & (error > OFF_BY * loss) & (error > LEAST_HEAD),
        f"{cause}: its loss may be nearer {{likely}} than {{loss}}; {advice}",
        {
            "loss": Amount(loss, "head_difference"),
            "likely": Amount(likely, "head_difference"),
            "flow": Amount(np.abs(flow), "flow"),
            **amounts,
        },
        error,
        is_error_in_head=True,
    )


def viscous_loss(
    flow: Floats, loss: Floats, reynolds: Floats, velocity_head: Floats, k1: Floats | float, advice: str
) -> Finding:
    """A K of turbulent flow lacks the viscous part of the loss, K₁/Re (Hooper, 1981)."""
    likely = loss + k1 / np.maximum(reynolds, NEXT_TO_NOTHING) * velocity_head
    cause = "its K is for turbulent flow, but Re is {reynolds}"
    return loss_is_off(
        reynolds < TURBULENT, flow, loss, likely, cause, advice, reynolds=Amount(reynolds, "number")
    )
