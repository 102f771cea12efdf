"""The validated input, and the accounts that follow from it.

Start with `model.py`, which defines a scenario. `validation.py` makes one from a file's data,
`pool.py` turns it into arrays, and `account.py` is what the ruin methods work on.
`columns.py` describes each column of a table of members.
"""
