"""What a treasurer must be told about a pool and a rule, for the page, the report and the terminal.

All of it follows from expected amounts, so it needs no ruin curve. Start with `warnings.py`.
"""
