"""One module or package for each tab. `learn.py` is the smallest to start with."""
