"""From a model to its flows and heads, at one instant and over time.

`runner.py` is the way in, and `newton/iteration.py` the heart. The solver knows components only through
their interface, and names no type.
"""
