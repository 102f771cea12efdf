"""The statement of a year's settlement, for the page, the paper, the workbook and the terminal.

Start with `words.py`, which has its sentences and tables, and `notes.py`, with all that a reader
must know of the claims behind it. `printed.py` and `workbook.py` lay them out. The figures come
from `review/`. `next_year.py` carries a settled period into the next pool.
"""
