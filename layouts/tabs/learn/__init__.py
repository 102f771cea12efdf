"""The Learn tab. Lessons have pools of their own, and never touch the user's."""

from dash import html
from dash.development.base_component import Component

from layouts.components.channels import channel_stores
from layouts.components.markup import data
from layouts.tabs import Tab
from layouts.tabs.learn import ids
from layouts.tabs.learn.gains import POOLING, RUIN, SHARES
from layouts.tabs.learn.harms import CAPACITY, UNLIKE
from layouts.tabs.learn.lesson import address
from layouts.tabs.learn.limits import DROUGHT, NO_BEST, SHORT_RUN

# Links name a lesson by its number, so a new one goes last.
LESSONS = (RUIN, POOLING, SHARES, CAPACITY, UNLIKE, NO_BEST, DROUGHT, SHORT_RUN)
OPENED = "The lesson is open as a new pool. Any pool that you changed is still in the menu above."
NO_SUCH_LESSON = f"There is no such lesson; they run from 1 to {len(LESSONS)}. Here is the first."
_PRESENT = "Large type and thick lines on every tab. The arrow keys or a clicker turn the lessons."


def _link(page: int | str, *text: str | Component, **more: str) -> Component:
    attributes = data(data_go=ids.KEY, data_lesson=str(page), **more)
    return html.A(list(text), href=address(page), className="button pill", **attributes)


def _content() -> Component:
    links = [
        _link(number, str(number), html.Span(f" {each.short}"), aria_label=f"{number} {each.short}")
        for number, each in enumerate(LESSONS, 1)
    ]
    contents = html.Nav(
        [*links, _link(ids.GLOSSARY, "Glossary")],
        id=ids.CONTENTS,
        className="row tight",
        **data(aria_label="Lessons"),
    )
    present = html.Button(
        "Presentation mode",
        id="present",
        title=_PRESENT,
        className="push",
        **data(aria_pressed="false"),
    )
    stage = html.Div([html.Div(id=ids.CONTROLS), html.Div(id=ids.RESULT)], className="card stage")
    page = [
        html.Div(id=ids.STORY, className="card"),
        stage,
        html.Div(id=ids.QUESTION, className="card"),
    ]
    return html.Div(
        [
            html.Div([contents, present], className="row"),
            html.Div(page, id=ids.PAGE, hidden=True),
            html.Div(id=ids.GLOSSARY, className="card", hidden=True),
            *channel_stores(ids.CHANNEL),
        ],
        className="stack learn",
    )


TAB = Tab(ids.KEY, "Learn", 4, _content, follows_work=False)
