"""Temperatures, and the flows that follow them.

What the liquid carries is its warmth: its enthalpy over the heat capacity at `fluid.temperature`. That is in
kelvin, is 0 at that temperature, and mixes in proportion to the flows. Watts are divided by ρc likewise.
"""
