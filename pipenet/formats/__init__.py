"""Files to a model and back; results to files."""
