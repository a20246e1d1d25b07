"""Points that have a head: junctions, and the tanks, reservoirs and outlets that bound a network."""
