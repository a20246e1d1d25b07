"""What EPANET remembers of a valve beside its setting. It changes no loss; only EPANET's rules read it."""

from pipenet.parameters.kinds import Choice

EPANET_STATUS = Choice(
    ("active", "open", "held_open"),
    "of a valve from an .inp file: how EPANET's rules see it; `held_open` is open with no setting",
    adjustable=True,
)
