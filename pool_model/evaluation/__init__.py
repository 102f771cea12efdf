"""From a scenario to its results: conditions, risks, proofs and verdicts.

Start with `result.py`. Its `Evaluation` is what the page, the terminal, the report, the workbook
and scripts all read. Nothing here is in words: `reporting/` says it.
"""
