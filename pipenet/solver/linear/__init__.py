"""The sparse linear system of one Newton step."""
