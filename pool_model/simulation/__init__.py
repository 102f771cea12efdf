"""Accounts over time. Start at `history` (one random history) or `many` (Monte Carlo).

`replay` follows real claims. `timing` and `needs` use the exact finite-horizon method instead.
"""
