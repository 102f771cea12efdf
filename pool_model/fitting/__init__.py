"""From a list of claims to a pool: the statistics. `pool_model/pipeline/` calls them in order.

`drift.py` raises questions, and `corrections.py` applies the answers, with `delay.py` for late
claims. `sizes.py` then fits claim sizes by way of `likelihood.py` or `censored.py`, takes the swing
from `swing.py`, and gives the `Fit` of `result.py`. `rates.py` estimates claim rates,
`credibility.py` weights them, and `starting_pool.py` adds a rule and reserves. `update.py` adds
claims to a pool that exists.
"""
