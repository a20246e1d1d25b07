"""What a run reports, and the kind of each quantity."""

NODE_QUANTITIES = {
    "head": "head",
    "pressure": "pressure",
    "demand": "flow",
    "discharge": "flow",
    "inflow": "flow",
    "level": "length",
    "volume": "volume",
    "spill": "flow",
}
LINK_QUANTITIES = {
    "flow": "flow",
    "velocity": "velocity",
    "reynolds": "number",
    "headloss": "head_difference",
    "inlet_pressure": "pressure",
    "outlet_pressure": "pressure",
    "status": "status",
    "speed": "fraction",
    "head": "head_difference",
    "hydraulic_power": "power",
    "efficiency": "fraction",
    "shaft_power": "power",
    "energy": "energy",
    "npsh_available": "head_difference",
    "npsh_required": "head_difference",
}
OF_ALL_LINKS = ("flow", "velocity", "reynolds", "headloss", "inlet_pressure", "outlet_pressure", "status")
