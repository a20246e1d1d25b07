"""The model as arrays: every link with its law and limits, and the tanks and demands."""
