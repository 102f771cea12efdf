"""One module or package for each tab. The page finds each by its `TAB`.

Start with `design/`, the main tab, or `optimise/`, which is small.
"""

from collections.abc import Callable
from dataclasses import dataclass

from dash.development.base_component import Component

from pool_model.language.messages import Message


@dataclass(frozen=True)
class Tab:
    """`key` is the tab's name in the address. A tab that `follows_work` shows the user's pool."""

    key: str
    label: Message
    order: int
    content: Callable[[], Component]
    follows_work: bool = True
