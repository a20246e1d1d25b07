"""A model to and from a networkx graph."""
