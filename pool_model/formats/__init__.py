"""Reading and writing files: scenario files, workbooks, links and plain tables.

Start with `scenario_file.py`, then `opening.py`, which tells what any other file holds. Tables pass
from `tables.py` (bytes to cells) through `cells.py` to `member_table.py` or `matrix_table.py`.
"""
