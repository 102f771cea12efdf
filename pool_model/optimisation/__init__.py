"""Finding a rule: repairing a matrix, the range of a cell, and searching for the best matrix."""
