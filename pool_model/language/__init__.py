"""Everything that depends on the reader's language: messages, and numbers read and written.

Start with `messages.py`, which says how to write a message. `phrases.py` writes numbers, risks and
lists, and `parsing.py` reads typed numbers.
"""

from pool_model.language.messages import Message, tr, tr_plural

__all__ = ["Message", "tr", "tr_plural"]
