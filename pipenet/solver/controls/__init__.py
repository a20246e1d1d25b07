"""What controls and patterns change during a run, and when."""
