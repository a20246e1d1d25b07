"""Values that the user has set, but that a run does not use as they stand."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pipenet.components.base import patterned_key
from pipenet.components.findings import Amount
from pipenet.errors import listed
from pipenet.model.addresses import Address
from pipenet.model.concerns import OVERRIDDEN, Concern
from pipenet.model.model import Model
from pipenet.model.schedule import steps_done
from pipenet.parameters.declared import kind_of
from pipenet.parameters.measured import kind_given
from pipenet.units import duration_text


class Overruling(NamedTuple):
    """The first change to a parameter during a run."""

    time: float
    value: Any
    by_pattern: bool


def overridden(model: Model, overrulings: Mapping[Address, Overruling]) -> Iterator[Concern]:
    links = model.all_links()
    for address in model.assigned:
        component = (model.nodes if address.is_node else links).get(address.name)
        if getattr(component, address.key, None) is None:  # a setting, or what has since been taken away
            continue
        scaled = _scaled(model, address, component)
        yield from scaled
        parts = [address.name] if address.is_node else model.parts_of(address.name)
        found = next(filter(None, (overrulings.get(address._replace(name=part)) for part in parts)), None)
        if found and not (found.by_pattern and scaled):
            yield _undone(address.name, address.key, component, found)


def _undone(name: str, key: str, component: Any, change: Overruling) -> Concern:
    kind = kind_given(change.value, kind_of(component, key) or "text")
    old, new = (str(v).lower() if kind == "text" else v for v in (getattr(component, key), change.value))
    cause = "its pattern" if change.by_pattern else "a control"
    text = f"its {key} is set to {{old}}, but {cause} makes it {{new}} at {{time}}; change that to keep it"
    amounts = {
        "old": Amount(old, kind_given(getattr(component, key), kind)),
        "new": Amount(new, kind),
        "time": Amount(duration_text(change.time), "text"),
    }
    return Concern(name, text, amounts, f"{OVERRIDDEN}: undone {key}")


def _scaled(model: Model, address: Address, component: Any) -> list[Concern]:
    """By a pattern; and a demand also by the network's multiplier, and beside a junction's other demands."""
    name, key = address.name, address.key
    is_demand = key == "demand" and hasattr(component, "demands")
    if not (is_demand or key == patterned_key(component)):
        return []
    value, causes = getattr(component, key), []
    if not (component.pattern or is_demand):
        return []
    used = value * _first_multiplier(model, component.pattern)
    if component.pattern and set(model.patterns[component.pattern].values) != {1.0}:
        causes.append(f"the pattern {listed([component.pattern])}")
    if is_demand and component.demands:
        used += sum(draw.demand * _first_multiplier(model, draw.pattern) for draw in component.demands)
        causes.append("its further `demands`")
    if is_demand and model.options.demand_multiplier != 1:
        used *= model.options.demand_multiplier
        causes.append("`demand_multiplier`")
    if not causes or value == used == 0:
        return []
    kind = str(kind_of(component, key))
    amounts = {
        "value": Amount(value, kind),
        "used": Amount(used, kind),
        "causes": Amount(" and ".join(causes), "text"),
    }
    text = f"its {key} is set to {{value}}, but with {{causes}} it is {{used}} at the start"
    return [Concern(name, text, amounts, f"{OVERRIDDEN}: scaled {key}")]


def _first_multiplier(model: Model, name: str | None) -> float:
    if not name:
        return 1.0
    pattern = model.patterns[name]
    return pattern.values[steps_done(pattern.start, pattern.step) % len(pattern.values)]
