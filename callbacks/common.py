"""What callbacks share: reading the current work, changing it, and telling the user."""

import logging
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

from dash import ClientsideFunction, Dash, Input, Output, set_props
from dash.exceptions import PreventUpdate
from pydantic import ValidationError

from layouts import ids
from pool_model.editing.draft import Draft
from pool_model.errors import InputError
from pool_model.scenario import Scenario

_FAILED = "Something went wrong on the server. Your work is safe; undo, or try again."
_NOT_UNDERSTOOD = "The server did not understand that request. Reload the page; your work is safe."


@dataclass(frozen=True)
class Work:
    """The last good scenario, the index of the rule on show, and the horizon or None for ever."""

    scenario: Scenario
    rule: int
    horizon: float | None


def read_work(data: object) -> Work:
    """The checked draft of a request. Until there is any, the callback does nothing."""
    if data is None:
        raise PreventUpdate
    draft = Draft.from_dict(data)
    return Work(draft.scenario, draft.rule, draft.horizon)


def replacement(scenario: Scenario, rule: int, horizon: float | None) -> dict[str, Any]:
    """The operation that puts this scenario in place of the draft's."""
    return {"op": "replace", "scenario": scenario.to_dict(), "rule": rule, "horizon": horizon}


def adopt(
    scenario: Scenario,
    rule: int = 0,
    *,
    new: bool = False,
    tab: str | None = None,
    horizon: float | None = None,
) -> None:
    """Make this the scenario, in one undo step. A `new` one leaves the present pool in the menu."""
    _send(ids.COMMAND, op=replacement(scenario, rule, horizon), fresh=new, tab=tab)


def notify(text: str, bad: bool = False) -> None:
    _send(ids.NOTICE, text=text, bad=bad)


def _send(store: str, **content: Any) -> None:
    # The same content twice must still be a change.
    set_props(store, {"data": content | {"once": uuid4().hex}})


def explain(error: Exception) -> str:
    """What the user is told. The log gets the place but not the message, which may hold data."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, ValidationError):
        return _NOT_UNDERSTOOD
    where = "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("pool_designer").error("%s in a callback:\n%s", type(error).__name__, where)
    return _FAILED


def serve(app: Dash, channel: str, answer: Callable[[Any], dict[str, Any]]) -> None:
    """Answer a channel of `assets/channel.js`. Each request gets a reply, even one that fails."""

    def respond(request: object) -> dict[str, Any]:
        if not isinstance(request, dict):
            raise PreventUpdate
        header = {"channel": channel, "serial": request.get("serial")}
        try:
            return header | answer(request)
        except Exception as error:
            return header | {"error": explain(error)}

    asked, replied = ids.request(channel), ids.reply(channel)
    app.callback(
        Output(replied, "data"),
        Input(asked, "data"),
        prevent_initial_call=True,
        compress_payload=True,
    )(respond)
    listen(app, "receive", replied)


def listen(app: Dash, function: str, store: str, at_start: bool = False) -> None:
    """Call a function of `dash_clientside.pool` whenever a Store changes."""
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("pool", function),
        Input(store, "data"),
        prevent_initial_call=not at_start,
    )
