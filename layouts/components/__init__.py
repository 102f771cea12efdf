"""Building blocks that the tabs share. Start with `markup.py`; `parts.py` builds on it."""
