"""What every other part needs: the error for bad input, limits, time, and array types.

Start with `errors.py`. `checkpoint.py` explains how long work is spread over several requests.
"""
