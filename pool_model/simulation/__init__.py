"""Accounts over time. Start at `outlook/`, which tells whether the money will last.

The others take the figures as exact. `history` draws one history claim by claim, and `many` tallies
many such. `timing` uses the finite-horizon method instead.
"""
