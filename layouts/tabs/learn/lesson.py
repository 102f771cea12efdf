"""What a lesson consists of, and how it is laid out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from layouts.components.markup import Child, Node, button, el
from layouts.components.parts import captioned_chart, legend, pill
from layouts.tabs.learn import ids
from pool_model.language.phrases import amount
from pool_model.reporting import charts
from pool_model.reporting.charts import Figure
from pool_model.scenario.model import Scenario

Keys = Sequence[tuple[str, str, str]]
ALONE_AND_POOLED: Keys = (("Alone", charts.ALONE, "dash"), ("Pooled", charts.POOLED, "thick"))


@dataclass(frozen=True)
class Control:
    """A choice among a few values. "again" is a button that steps to the next."""

    label: str
    values: Sequence[float]
    start: float
    say: Callable[[float], str] = amount
    kind: Literal["slider", "pills", "again"] = "slider"


class Chart(NamedTuple):
    title: str
    figure: Figure
    keys: Keys = ALONE_AND_POOLED
    note: Child = None


@dataclass(frozen=True)
class View:
    """A lesson at one setting of its controls, and the pool that Design would open."""

    scenario: Scenario
    headline: str
    charts: Sequence[Chart]
    rule: int = 0
    horizon: float | None = None
    chips: Sequence[Node] = field(default=())


@dataclass(frozen=True)
class Lesson:
    """`view` takes a value for each control. The story and the answer do not depend on them."""

    title: str
    short: str
    story: Callable[[], Sequence[str]]
    controls: Sequence[Control]
    view: Callable[..., View]
    question: str
    answer: Callable[[], str]
    source: str


def address(page: int | str) -> str:
    return f"?tab={ids.KEY}&lesson={page}"


def story(lesson: Lesson, number: int) -> list[Node]:
    heading = el("h2", f"{number}. {lesson.title}", tabindex=-1)
    return [heading, *(el("p", text) for text in lesson.story())]


def question(lesson: Lesson, number: int, last: int) -> list[Node]:
    """The question with its hidden answer, and the ways on."""
    hidden = el("details", el("summary", "Show the answer"), el("p", lesson.answer()))
    asked = el("div", el("h3", lesson.question), hidden, cls="callout", key=str(number))
    onward = (number + 1, "Next →") if number < last else (ids.GLOSSARY, "Glossary →")
    ways = [
        el("a", text, href=address(page), cls="button", data_go=ids.KEY, key=text)
        for page, text in ((number - 1, "← Back"), onward)
        if page
    ]
    design = button("Open this in Design", id="lesson-open", cls="push")
    source = el("small", f"In the paper: {lesson.source}. The pool is made up.")
    return [asked, el("div", *ways, design, cls="row lesson-ways"), source]


def controls(lesson: Lesson, number: int, places: Sequence[int]) -> list[Node]:
    pairs = enumerate(zip(lesson.controls, places, strict=True))
    return [
        el("div", *_control(control, index, place), cls=control.kind, key=f"{number} {index}")
        for index, (control, place) in pairs
    ]


def _control(control: Control, index: int, place: int) -> list[Node]:
    if control.kind == "again":
        return [button(control.label, data_control=index, data_count=len(control.values))]
    said = [control.say(value) for value in control.values]
    if control.kind == "pills":
        pills = [
            pill(text, option == place, data_control=index, data_place=option)
            for option, text in enumerate(said)
        ]
        group = el("div", *pills, cls="row tight", role="group", aria_label=control.label)
        return [el("span", control.label, aria_hidden="true"), group]
    name = f"lesson-control-{index}"
    slider = el(
        "input",
        type="range",
        id=name,
        max=len(said) - 1,
        value=place,
        aria_valuetext=said[place],
        data_control=index,
        data_said=said,
    )
    label = el("label", f"{control.label}:", **{"for": name})
    return [el("span", label, " ", el("strong", said[place], aria_hidden="true")), slider]


def result(view: View, number: int) -> list[Node]:
    figures = [_figure(chart, f"{number} {index}") for index, chart in enumerate(view.charts)]
    chips = [el("ul", *view.chips, cls="row chips")] if view.chips else []
    headline = el("p", view.headline, cls="lesson-headline", role="status", key="headline")
    return [headline, *chips, el("div", *figures, cls="chart-grid")]


def _figure(chart: Chart, key: str) -> Node:
    # At a projector a stray drag must not zoom, and on a phone it must scroll the page.
    figure = chart.figure | {"layout": chart.figure["layout"] | {"dragmode": False}}
    figure["layout"].pop("uirevision")
    caption = [el("strong", chart.title), chart.note, legend(chart.keys)]
    return captioned_chart(caption, chart.title, figure, key)
