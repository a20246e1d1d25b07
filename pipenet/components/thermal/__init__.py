"""Links that heat or cool the liquid."""
