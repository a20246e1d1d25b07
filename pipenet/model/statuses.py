"""The status of a link, as conditions test it and results give it."""

from __future__ import annotations

STATUSES = ("open", "active", "closed")
OPEN, ACTIVE, CLOSED = range(3)
