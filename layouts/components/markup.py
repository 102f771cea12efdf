"""Elements as plain lists, which `assets/markup.js` lays over what the page already shows.

Dash would replace a field that is being typed in, and is slow with hundreds of rows. Text goes in
as text nodes, so it is never read as HTML.
"""

from typing import Any

Node = list[Any]
Child = Node | str | None


def el(tag: str, *children: Child, **attributes: Any) -> Node:
    """`cls` is the class, and `_` in a name is `-`. None and False leave an attribute out."""
    named = {
        "class" if name == "cls" else name.replace("_", "-"): value
        for name, value in attributes.items()
        if value is not None and value is not False
    }
    return [tag, named, *(child for child in children if child)]


def text_of(node: Node | str) -> str:
    return node if isinstance(node, str) else "".join(map(text_of, node[2:]))


def button(*children: Child, **attributes: Any) -> Node:
    """`data_op` makes it an edit, `data_dialog` opens a dialog, `data_set` changes the view."""
    return el("button", *children, type="button", **attributes)


def data(**attributes: str) -> dict[str, Any]:
    """Attributes such as aria_label or data_op, for a Dash component."""
    return {name.replace("_", "-"): value for name, value in attributes.items()}
