"""The outlook: the risk of ruin within a horizon, once the figures themselves are in doubt.

Start at `plan`, which runs the histories. `doubts` draws how far off the figures are in each,
`totals` draws what is then claimed between instalments, and `figures` reads the results.
"""
