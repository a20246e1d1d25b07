"""Leaves water quality out of the runs that are made only for their flows and heads."""

from __future__ import annotations

from functools import lru_cache

from pipenet.model.model import Model
from pipenet.model.quality import Quality, measure_of


def for_hydraulics(model: Model) -> Model:
    """It has the same flows, and follows no quality unless a control tests it. It may be `model` itself."""
    if not (model.quality and measure_of(model.quality)) or any(rule.tests_quality for rule in model.rules):
        return model
    plain = model.copy()
    plain.quality, plain.layout = _idle(model.quality), model.layout
    return plain


@lru_cache(maxsize=8)
def _idle(quality: Quality) -> Quality:
    """The very same one each time, or a solve could not start from the last."""
    return quality.replace(kind="none")
