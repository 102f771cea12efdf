"""Real claims against a pool.

Start with `ledger.py`, which matches a list of claims to the members, over the time that
`period.py` chooses and under the cover of `cover.py`. From a ledger, `expected.py` tells whether
the year was more than luck, `settlement.py` who owes whom, `replay.py` what each balance did, and
`closing.py` what is left. `split.py` is who pays what of one claim.
"""
