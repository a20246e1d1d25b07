"""Whether a run follows water quality."""

from __future__ import annotations

from pipenet.errors import InputError
from pipenet.model.model import Model
from pipenet.model.quality import measure_of
from pipenet.model.quality_checks import require_sound_quality, wrong_threshold
from pipenet.model.schedule import is_surge
from pipenet.solver.controls.conditions import Conditions


def kind_followed(model: Model, conditions: Conditions) -> str | None:
    """What its `quality` measures, if anything. It raises where the run could not do as it is asked."""
    kind = None if is_surge(model.simulation) else measure_of(model.quality)
    if kind:
        require_sound_quality(model)
    for test in conditions.comparisons:
        if test.is_of_quality and test.kind != kind:
            raise InputError(wrong_threshold(test.subject.name, test.kind, kind))
    return kind
