"""The Design tab. Start with `editing.py`, which answers an edit; `results.py` follows it."""
