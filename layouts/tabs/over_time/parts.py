"""Pieces that the views of the Over time tab share."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

from layouts import charts
from layouts.charts import Figure
from layouts.markup import Child, Node, button, el
from layouts.sentences import period
from pool_model.phrases import amount
from pool_model.scenario import Scenario

SIDES = ("Alone", "Pooled")
SIDE_COLOURS = (charts.ALONE, charts.POOLED)


def duration(value: float, scenario: Scenario, digits: int = 3) -> str:
    number = amount(value, digits)
    return f"{number} {period(scenario, 1 if number == '1' else 2)}"


def in_periods(title: str, scenario: Scenario) -> str:
    return f"{title} ({charts.plain(period(scenario, 2))})"


def in_currency(scenario: Scenario) -> str:
    """What follows a heading for amounts of money."""
    return f" ({scenario.currency})" if scenario.currency else ""


def choice(label: str, chosen: bool, **option: Any) -> Node:
    """A pill that sets one option of the tab."""
    pressed = str(chosen).lower()
    return button(el("bdi", label), cls="pill", title=label, aria_pressed=pressed, data_time=option)


def chart(
    caption: Sequence[Child],
    description: str,
    figure: Figure | Literal[True],
    key: str | None = None,
) -> Node:
    """A figure of True is the one that the page has drawn already under this key."""
    drawn = el("div", cls="chart", role="img", aria_label=description, figure=figure)
    return el("figure", el("figcaption", *caption), drawn, key=key)


def balance_figure(
    scenario: Scenario,
    traces: list[Any],
    x: dict[str, Any],
    ranges: Sequence[tuple[float, float]],
    side: int,
    **layout: Any,
) -> Figure:
    """`ranges` holds the lowest and highest balance of each side.

    Both sides get one scale, unless that would flatten this one; then the chart says so.
    """
    whole = min(0, *(low for low, _ in ranges)), max(0, *(high for _, high in ranges))
    own = min(0, ranges[side][0]), max(0, ranges[side][1])
    closer = 0 < 5 * (own[1] - own[0]) < whole[1] - whole[0]
    low, high = own if closer else whole
    margin = 0.1 * (high - low) or 1
    y = charts.axis(
        charts.in_money("Balance", scenario),
        range=[low - margin, high + margin],
        zeroline=True,
        zerolinecolor=charts.HARM,
    )
    red = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": low - margin, "y1": 0}
    red |= {"fillcolor": charts.HARM_FILL, "line": {"width": 0}, "layer": "below"}
    corner = {"xref": "paper", "yref": "paper", "x": 0.01, "y": 1, "showarrow": False}
    notes = [corner | {"text": "On a closer scale", "bgcolor": "white"}] if closer else []
    revision = f"{x['range']} {y['range']}"
    return charts.figure(
        traces, x, y, shapes=[red], annotations=notes, uirevision=revision, **layout
    )


def legend(lines: Iterable[tuple[str, str, str]], *before: Child) -> Node:
    """Each line is a name, a colour and a dash."""
    keys = []
    for name, colour, dash in lines:
        stroke = el("line", x1=0, x2=22, y1=4, y2=4, stroke=colour, cls=dash)
        keys.append(el("span", el("svg", stroke, aria_hidden="true"), el("bdi", name), title=name))
    return el("div", *before, *keys, cls="row legend")


def table(label: str, heads: Sequence[str], rows: Iterable[Sequence[Child]]) -> Node:
    """The first cell of each row names it."""
    head = el("thead", el("tr", *(el("th", text, scope="col") for text in heads)))
    body = [
        el("tr", el("th", name, scope="row"), *(el("td", cell) for cell in cells))
        for name, *cells in rows
    ]
    whole = el("table", head, el("tbody", *body))
    return el("div", whole, cls="scroll", role="group", aria_label=label, tabindex=0)


def pair(alone: str, pooled: str) -> Node:
    return el("span", el("span", f"{alone} →"), " ", el("strong", pooled), cls="pair")


def progress(done: int, total: int, things: str) -> list[Node]:
    """The script shows one of the button's two words."""
    if done >= total:
        return []
    words = el("span", "Stop", cls="if-running"), el("span", "Continue", cls="if-stopped")
    return [
        button(*words, data_stop=True),
        el("progress", max=total, value=done, aria_label=f"Progress in {things}"),
        el("span", f"{done:,} of {total:,} {things}"),
    ]


def refusal(text: str) -> list[Node]:
    return [el("p", text, cls="callout warn", role="alert")]
