"""Finding a rule: repairing a matrix, the range of a cell, and searching for the best matrix.

Start at `polytope`, the set of admissible matrices: those that meet the theorem's conditions.
`repair` and `pins` work on that alone. A pin is a share that the user holds fixed.

The search is in `optimise`: it minimises the loss of `goal` by the steps of `descent`, each chosen
by `step` from the `slopes`. `dominance`, `frontier` and `trade_off` weigh members' risks against
each other, and `session` runs the searches for the page. `consequences` tells whom a new rule would
harm. All of that is in the theory; `rule_outlooks` gives the outlook under a rule that was found.
All of it keeps the rule's retention, which comes with the `Pool`.

`least_sharing` is the one search that moves the retention. It tries the rules of `retentions` in
one of the `measures`. The modules `reporting/search_*.py` put a search's result in words.
"""
