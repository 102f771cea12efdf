"""The tests, in folders that mirror the source. `browser/` uses the page as a person would.

Start with `pools/`, which has the scenarios that tests share. `reference/` holds expected results.
"""
