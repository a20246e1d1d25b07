"""From one time to the next: one file for each method."""
