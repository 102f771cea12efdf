"""Options side by side, in words. Start at `sheet`, which is what the page and the command show.

`findings` has the sentences that lead it, and `differences` the terms that are not the same.
"""
