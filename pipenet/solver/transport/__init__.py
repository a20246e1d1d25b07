"""What the water carries with it: parcels that move along the pipes, and mix at the nodes."""
