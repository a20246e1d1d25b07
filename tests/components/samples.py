"""Components of any type, made up from its declaration. So a new type is tested with no word of it here."""

from contextlib import suppress
from functools import cache
from itertools import product

import pipenet as pn
from pipenet.components.base import TYPES, is_built_in
from pipenet.parameters.declared import declaration_of, require_complete
from pipenet.parameters.kinds import Choice, Flag, Number
from pipenet.parameters.nested import Nested
from pipenet.parameters.tables import Either, Numbers, Table

WITH_A_LAW = [cls for cls in dict.fromkeys(TYPES.values()) if is_built_in(cls) and cls is not pn.Line]
NEEDED = {("tank", "level"), ("mixing_valve", "temperature")}
"""Unless another parameter stands in for it."""
BY_KIND = {
    "diameter": [0.1, 0.05, 0.3, 1e-4],
    "length": [2.0, 0.5, 5.0],
    "area": [0.01],
    "flow": [0.01],
    "head_difference": [20.0],
    "pressure": [2e5],
    "pressure_difference": [5e4],
    "power": [1e3],
    "rotation": [25.0],
    "number": [1.3, 0.02, 120.0],
}
"""Values in SI to try, in order. Any other kind takes `OTHERWISE`."""
OTHERWISE = [0.6, 2.0, 300.0]
BY_NAME = {
    "size": ["4 in"],
    "outlet_size": ["2 in"],
    "schedule": ["40"],
    "branch": ["side"],
    "hot": ["supply"],
    "cold": ["bypass"],
    "flow_unit": ["L/s"],
    "head_unit": ["m"],
}
WHATEVER_THE_VALUES = "belongs to a displacement pump", "needs rated_speed"
"""Refusals for the lack of another key. To try every value in the face of these takes 400,000 pumps."""


def candidates(parameter):
    match parameter:
        case Number():
            return [*BY_KIND.get(parameter.kind, OTHERWISE), 2]
        case Flag():
            return [not parameter.default]
        case Choice():
            return parameter.choices
        case Table():
            x, y = (candidates(column)[0] for column in parameter.columns)
            rising, dipping, falling = (0, 0.3, 0.7, 1), (0.2, 0.6, 0.5, 1), (1, 0.9, 0.5)
            shapes = rising, dipping, falling, (0.9, 1, 0.8, 0.3)
            return [[(x * row / 2, y * share) for row, share in enumerate(shape)] for shape in shapes]
        case Numbers():
            return [(30, 0.2, -0.1)]
        case Either():
            return [*candidates(parameter.single), *candidates(parameter.table)]
        case Nested():
            return samples(parameter.kind)
    return BY_NAME.get(parameter.name, [])


@cache
def samples(cls):
    """One for each way to make its choices; and each of those with every other value, in turn."""
    declaration, found = declaration_of(cls), {}
    parameters, name = declaration.parameters, getattr(cls, "type_name", "")
    required = [key for key, parameter in parameters.items() if parameter.required or (name, key) in NEEDED]
    # A choice that is not required may still be needed, as a reservoir's is.
    # One of a single word is among the other values below.
    choices = [c for c in declaration.alternatives if c.required or " ".join(c.spelt).split()[1:]]
    choices = [c for c in choices if c.keys.isdisjoint({"heat_loss", "temperature_pattern"})]  # only heat
    for ways in product(*(("",) * (not choice.required) + choice.spelt for choice in choices)):
        keys = [*required, *" ".join(ways).split()]
        tries = (
            dict(zip(keys, values)) for values in product(*(candidates(parameters[key]) for key in keys))
        )
        if plain := first_valid(cls, tries):
            found[plain] = None
            for key, parameter in parameters.items():
                found.update(
                    dict.fromkeys(valid(plain.replace, {key: value}) for value in candidates(parameter))
                )
    return [sample for sample in found if sample]


def first_valid(cls, tries):
    """All the tries have the same keys."""
    for values in tries:
        try:
            return complete(cls, values)
        except pn.InputError as error:
            if any(words in str(error) for words in WHATEVER_THE_VALUES):
                break
    return None


def valid(make, values):
    with suppress(pn.InputError):
        return complete(make, values)
    return None


def complete(make, values):
    require_complete(sample := make(**values))
    return sample
