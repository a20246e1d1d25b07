"""Teaches numba what kernels are made of, and turns them all into one piece of machine code.

Only the process that compiles imports this.
"""
