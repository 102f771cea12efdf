"""The Learn tab: ten lessons and a glossary. Lessons have their own pools, never the user's.

Start with `lesson.py`, which says what a lesson is. `gains.py`, `harms.py`, `limits.py`,
`evidence.py` and `large_claims.py` hold the lessons.
"""

from dash import html
from dash.development.base_component import Component

from layouts.components.channels import channel_stores
from layouts.components.markup import data
from layouts.tabs import Tab
from layouts.tabs.learn import ids
from layouts.tabs.learn.evidence import FewClaims
from layouts.tabs.learn.gains import FairShares, Pooling, Ruin
from layouts.tabs.learn.harms import OverCapacity, UnlikeRisks
from layouts.tabs.learn.large_claims import LargeClaims
from layouts.tabs.learn.lesson import address
from layouts.tabs.learn.limits import Drought, NoBestRule, ShortRun
from pool_model.language.messages import Message, tr

# Links name a lesson by its number, so a new one goes last.
LESSONS = [Ruin(), Pooling(), FairShares(), OverCapacity(), UnlikeRisks()]
LESSONS += [NoBestRule(), Drought(), ShortRun(), FewClaims(), LargeClaims()]
_PRESENT = Message(
    "Large type and thick lines on every tab. The arrow keys or a clicker turn the lessons."
)


def _link(page: int | str, *text: str | Component, **more: str) -> Component:
    attributes = data(data_go=ids.KEY, data_lesson=str(page), **more)
    return html.A(list(text), href=address(page), className="button pill", **attributes)


def _content() -> Component:
    links = [
        _link(number, str(number), html.Span(f" {name}"), aria_label=f"{number} {name}")
        for number, name in enumerate((each.short() for each in LESSONS), 1)
    ]
    contents = html.Nav(
        [*links, _link(ids.GLOSSARY, tr("Glossary"))],
        id=ids.CONTENTS,
        className="row tight",
        **data(aria_label=tr("Lessons")),
    )
    present = html.Button(
        tr("Presentation mode"),
        id="present",
        title=_PRESENT(),
        className="push",
        **data(aria_pressed="false"),
    )
    stage = html.Div([html.Div(id=ids.CONTROLS), html.Div(id=ids.RESULT)], className="card stage")
    story, question = (html.Div(id=name, className="card") for name in (ids.STORY, ids.QUESTION))
    return html.Div(
        [
            html.Div([contents, present], className="row"),
            html.Div([story, stage, question], id=ids.PAGE, hidden=True),
            html.Div(id=ids.GLOSSARY, className="card", hidden=True),
            *channel_stores(ids.CHANNEL),
        ],
        className="stack learn",
    )


TAB = Tab(ids.KEY, Message("Learn"), 4, _content, follows_work=False)
