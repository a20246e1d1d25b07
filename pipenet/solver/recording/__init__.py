"""What a run keeps, and the quantities that follow from it."""
