"""The workbook: a scenario and its results as spreadsheet sheets, which open again.

Start with `layout.py`, the labels that `write.py` and `read.py` share. Those are part of the
format and are never translated; help texts and the labels of results are.
"""
