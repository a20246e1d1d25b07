"""A model as an .inp file. `writer.py` has the steps."""
