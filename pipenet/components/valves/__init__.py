"""Links that are set, or that open and shut of themselves."""
