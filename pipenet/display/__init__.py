"""Tables for people: on a terminal, in a notebook and in the report."""
