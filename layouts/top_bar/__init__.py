"""Controls in the top bar. The page calls `actions()` of each module here, in order of name.

Start with `presenting.py`, the smallest. `files.py` has Open, Save, Share and Report.
"""
