"""Flows and heads at one instant: Newton's iteration, and the states of links that have limits."""
