"""Which schedule a link is sized in, and whether schedules are its sizes at all."""

from __future__ import annotations

from typing import Any

from pipenet.components.pipe_sizes import schedule_name
from pipenet.components.pipes.pipe import SECTION
from pipenet.errors import InputError, Problem
from pipenet.model.concerns import Notice
from pipenet.model.model import Model
from pipenet.parameters.declared import given_values, parameters_of

USUAL = "40"
_IN_SCHEDULES = (
    "smooth commercial_steel steel carbon_steel stainless_steel wrought_iron "
    "galvanized_iron galvanised_iron galvanized_steel galvanised_steel"
).split()
_PLASTICS = ("pvc", "plastic")
_PLASTIC_SCHEDULES = ("40", "80", "120")
"""PVC is sold in these, with steel's bores; but also by pressure class, with other bores."""
_SMOOTHER_THAN_STEEL = 1e-5
"""Metres of roughness."""
_HAZEN_WILLIAMS_OF_PLASTIC = 150


def schedule_for(model: Model, link: str, asked: str | None) -> tuple[str, list[Notice]]:
    """The schedule asked for, or else the link's own, or else 40; and any doubt about that last guess."""
    resized = _resized(model, link)
    chosen = asked or next((part["schedule"] for part in resized if "schedule" in part), None)
    instead = f"use seek or sweep on {link}.diameter, and choose from the maker's bores"
    for part in resized:
        material = part.get("material", "steel")
        if "width" in part or "outer_diameter" in part:
            shape, keys = ("a duct", "width or height") if "width" in part else ("an annulus", "diameters")
            raise InputError(
                Problem(f"{shape} has no nominal pipe size; use seek or sweep on its {keys}", link)
            )
        if material in _PLASTICS and not (chosen and schedule_name(chosen) in _PLASTIC_SCHEDULES):
            message = (
                f"the sizes known are steel's, which {material} shares only if it is schedule 40, 80 or 120; "
                f"give that schedule, or {instead}"
            )
            raise InputError(Problem(message, link))
        if material not in (*_IN_SCHEDULES, *_PLASTICS):
            raise InputError(
                Problem(f"the sizes known are steel's, and {material} has others; {instead}", link)
            )
    if chosen or not any(map(_is_smooth, resized)):
        return chosen or USUAL, []
    doubt = (
        f"is sized as steel of schedule {USUAL}, but its wall is as smooth as copper or plastic, "
        f"whose bores differ; give a schedule, or {instead}"
    )
    return USUAL, [Notice(link, doubt)]


def _resized(model: Model, link: str) -> list[dict[str, Any]]:
    """The parameters of the link, and of each part that takes its bore from it."""
    given = given_values(model.all_links()[link])
    if line := model.line_of.get(link):
        of_line = given_values(model.links[line])
        is_fitting = "material" not in parameters_of(model.all_links()[link])
        return [given | {"material": of_line["material"]} if is_fitting and "material" in of_line else given]
    own_bore = SECTION.keys - {"schedule"}
    parts = zip(given.get("parts", ()), model.parts.get(link, {}).values())
    return [
        given,
        *(given_values(whole) for part, whole in parts if not own_bore & given_values(part).keys()),
    ]


def _is_smooth(part: dict[str, Any]) -> bool:
    return (
        part.get("material") == "smooth"
        or part.get("roughness", 1) < _SMOOTHER_THAN_STEEL
        or part.get("hazen_williams", 0) >= _HAZEN_WILLIAMS_OF_PLASTIC
    )
