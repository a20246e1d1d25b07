"""Straight pipes and ducts, and lines of parts in series."""
