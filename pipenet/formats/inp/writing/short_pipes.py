"""Where one of EPANET's links cannot stand for one of ours, but can with a short pipe in series.

A gate takes the changes of a link's status, and leaves it its setting. A buffer keeps it off a tank.
"""

from __future__ import annotations

from pipenet.formats.inp.writing.switching import Switching
from pipenet.model.addresses import Address

_SETTINGS = {"speed", "shaft_speed", "setting", "k"}


def needs_gate(switching: Switching, name: str, word: str) -> bool:
    """In EPANET, closing a link wipes its setting, and a setting or a pump's pattern opens it.

    `word` is the type that the link becomes.
    """
    link, changes, ours = switching.link(name), switching.changes.get(name, ()), switching.own_changes(name)
    has_epanets = len(ours) < len(changes)
    if word == "GPV" and any(switching.trigger(change.rule) == "pressure" for change in changes):
        return has_epanets or name not in switching.ruled  # EPANET ignores such a control on a GPV
    is_switched = "status" in switching.varying(name)
    if getattr(link, "pattern", None) and not switching.pattern_sets_speed(name):
        return is_switched or link.status == "closed"
    if has_epanets or not is_switched:
        return False
    if any(switching.left_as_it_was(name, change.values) for change in ours):
        return True
    if word in ("PRV", "PSV") and name in switching.ruled:  # a rule does not close one that has shut itself
        return True
    return any(
        test.key in _SETTINGS and not test.rule.is_epanet_rule for test in switching.tested.get(name, ())
    )


def needs_buffer(switching: Switching, name: str, word: str, tank: str) -> bool:
    """From a tank that fills or empties during the run."""
    changes = switching.changes.get(name, ())
    if word in ("GPV", "PBV"):  # EPANET lets these flow on
        return True
    rules = [change.rule for change in changes] + [test.rule for test in switching.tested.get(name, ())]
    if any(rule.is_epanet_rule for rule in rules):
        return False  # such a rule would see the difference
    if word == "PUMP":  # EPANET may not converge with a pump straight on a full tank
        return not switching.by_epanets_steps or needs_gate(switching, name, word)
    # A link that a tank has shut takes no CLOSED, and opens again. The tank's own level switch comes in time.
    closers = [change.rule for change in changes if change.values.get("status") == "closed"]
    return any(
        name in switching.ruled or rule.first_comparison.subject != Address(tank, True, "level")
        for rule in closers
    )
