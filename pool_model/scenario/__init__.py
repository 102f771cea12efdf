"""The validated input, and the accounts that follow from it.

Start with `model.py`, which defines a scenario. `validation.py` makes one from a file's data,
`pool.py` turns it into arrays, and `account.py` is what the ruin methods work on. Two tables say
how the input is named, typed and stored: `settings.py` for the whole pool, and `columns.py` for a
member. `versions.py` finds the oldest format that holds it, `income.py` has net income, and
`sharing.py` says who pays what of a claim.
"""
