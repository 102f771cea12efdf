"""Takes a claims file to a pool: reads it (`claims/`), fits it (`fitting/`) and words the notes.

Start with `proposal.py`, the steps from claims to a pool that every caller shares. `steps.py` runs
them in one go for `pm.fit` and the command, after `reading_steps.py` and under the options of
`options.py`. The Data tab spreads them over several requests, and `form.py` reads the fields that
are typed there. `update.py` adds claims to a pool that exists.
"""
