"""Finding a rule: repairing a matrix, the range of a cell, and searching for the best matrix.

Start at `polytope`, the set of admissible matrices. `repair` and `pins` work on that alone. The
search is in `optimise`: it minimises the loss of `goal` by the steps of `descent`.
"""
