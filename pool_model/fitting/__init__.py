"""Makes a pool from a list of past claims. Start at `pipeline`, which takes the steps in order.

`table` finds the header, `columns` what each holds, `reading` turns rows into claims, `fit` fits
their sizes, `estimates` their rates, and `starting` adds a rule and reserves. `notes` words the
warnings. The Data tab takes the same steps over several requests, with `packing` and `proposal`.
"""
