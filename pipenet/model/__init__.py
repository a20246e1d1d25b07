"""A network as plain data, and the ways to edit and check it. It cannot run or save itself."""
