"""The Repair button, which stands beside what it would do to each member."""

from layouts.components.markup import Node, button, el
from layouts.components.parts import harm_list
from pool_model.optimisation.consequences import Consequences

_OP = {"op": "fix"}
_SAME_FOR_BALANCE = "“Keep balanced” and the slider would repair in the same way."


def _box(*content: Node | None, tone: str = "") -> list[Node]:
    return [el("div", *content, cls=f"callout offer {tone}".strip(), key="repair")]


def working(done: int = 0, total: int = 0) -> list[Node]:
    progress = f" {done} of {total} members done." if done else ""
    return _box(el("p", f"Working out what a repair would do…{progress}", cls="muted"))


def on_request() -> list[Node]:
    """For a large pool, where the consequences take too long to work out after every edit."""
    text = el("p", "Repair makes the rule meet the conditions, with the smallest change.")
    return _box(text, button("See what Repair would do", id="preview-repair"))


def impossible(why: str) -> list[Node]:
    return _box(el("p", why), tone="warn")


def preview(found: Consequences, note: str, within_horizon: bool, is_main: bool) -> list[Node]:
    """A repair that harms someone is never the main action. `note` says what limits it."""
    ever = "These are risks of ruin ever. " * within_horizon
    if harms := found.harms():
        said = [el("p", el("strong", "Repair would do harm.")), harm_list(harms)]
        rest = f"{found.summary()} {ever}{_SAME_FOR_BALANCE} {note}"
        said.append(el("p", el("small", rest.strip())))
        return _box(el("div", *said), button("Repair anyway", data_op=_OP), tone="warn")
    text = el("p", el("strong", "If you repair: "), f"{found.summary()} {ever}{note}".strip())
    name, look = "Repair with the smallest change", "primary" if is_main else None
    return _box(text, button("Repair", cls=look, title=name, aria_label=name, data_op=_OP))
