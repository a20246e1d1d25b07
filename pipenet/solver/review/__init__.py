"""What a run has to warn of."""
