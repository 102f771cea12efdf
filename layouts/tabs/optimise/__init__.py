"""The Optimise tab, which searches for the rule that best meets an aim.

This is its fixed frame. `aim.py` fills the left side, and `trade_off.py` the lower right.
The upper right comes from `outlook.py`, or from `result.py` while the theory is on show.
`sharing.py` fills the whole right side for the aim "How little can we share?".
"""

from dash import html
from dash.development.base_component import Component

from layouts.components.channels import channel_stores
from layouts.components.markup import data
from layouts.tabs import Tab
from layouts.tabs.optimise import ids
from pool_model.language.messages import Message, tr


def _content() -> Component:
    aim = [html.H2(tr("What should the rule achieve?")), html.Div(id=ids.AIM), html.Div(id=ids.RUN)]
    aim.append(html.P(tr("Working…"), className="working", **data(aria_hidden="true")))
    found = [html.Div(id=name, className="card") for name in (ids.RESULT, ids.TRADE_OFF)]
    found.append(html.Div(id=ids.CONFIRM))
    return html.Div(
        [
            html.Div(aim, className="card"),
            html.Div(found, className="stack"),
            *channel_stores(ids.CHANNEL),
        ],
        id="optimise",
        className="columns",
    )


TAB = Tab("optimise", Message("Optimise"), 1, _content)
