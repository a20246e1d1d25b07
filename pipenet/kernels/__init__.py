"""Code that is written once, and runs either in the interpreter or as machine code.

A kernel is a plain function of numbers, arrays and structs (`structs.py`) that allocates nothing. Python
enters the kernels by an entry (`entries.py`). Nothing here knows of hydraulics.
"""
