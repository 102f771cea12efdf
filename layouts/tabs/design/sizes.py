"""The form for one distribution of claim sizes."""

from typing import Any

from layouts.components.markup import Node, button, el
from layouts.tabs.design.fields import exact, field
from layouts.tabs.design.picture import MEANS_SHOWN, picture
from pool_model.editing.draft import Draft
from pool_model.editing.textbook import textbook_parameters
from pool_model.language.phrases import money
from pool_model.severity import FAMILIES, Mixture
from pool_model.severity.base import Severity

_FAMILIES = {
    "exponential": "Mostly small, a few large. The textbook case.",
    "gamma": "Any spread, with a light tail.",
    "lognormal": "A heavy tail, as with hospital bills.",
    "weibull": "Between gamma and lognormal.",
    "pareto": "A very heavy tail: rare, huge claims.",
    "constant": "Always the same, as with a fixed benefit.",
    "uniform": "Anything between two amounts, evenly.",
    "triangular": "Between two amounts, round a likeliest one.",
    "discrete": "A list of amounts, such as past claims.",
    "mixture": "Several kinds of claim, each with a weight.",
}
_HINTS = {
    "cv": "Standard deviation ÷ mean",
    "shape": "Above 1; lower is heavier",
    "deductible": "Taken off each loss",
    "limit": "The most paid on a claim",
}
_TABLE = "One amount on each line, or paste two columns. “100 = 25%” gives an amount its chance."


def sizes_form(draft: Draft, key: str, severity: Severity, in_money: bool = True) -> list[Node]:
    """The fields at `key`, and a picture of what they give."""
    mean = severity.claim_mean
    said = [
        f"mean claim {money(mean, draft.scenario, 4)}",
        money(MEANS_SHOWN * mean, draft.scenario),
    ]
    mark, end = said if in_money else ("average shock", f"{MEANS_SHOWN} times that")
    scale = el("figcaption", el("small", "0"), el("small", mark), el("small", end), cls="ruler")
    return [
        *_fields(draft, key, severity, top=True),
        el("figure", picture(severity, 64, "picture large"), scale),
    ]


def _fields(draft: Draft, key: str, severity: Severity, top: bool) -> list[Node]:
    sizes: dict[str, Any] = severity.model_dump(exclude={"components"})
    options = [
        el("option", name.capitalize(), value=name) for name in FAMILIES if top or name != "mixture"
    ]
    family = field(
        draft,
        f"{key}/family",
        severity.family,
        _FAMILIES.get(severity.family),
        tag="select",
        options=options,
        label="Family",
    )

    def numbers(values: dict[str, Any]) -> list[Node]:
        return [field(draft, f"{key}/{n}", exact(v), _HINTS.get(n)) for n, v in values.items()]

    cover = {"deductible": severity.deductible or None, "limit": severity.limit}
    own = {n: value for n, value in sizes.items() if isinstance(value, float) and n not in cover}
    parts = [family, *([el("div", *numbers(own), cls="fields", key="own")] if own else [])]
    if textbook := textbook_parameters(sizes):
        rounded = {name: float(f"{value:.12g}") + 0.0 for name, value in textbook.items()}
        title = el("legend", "Or in textbook parameters")
        parts.append(el("fieldset", title, el("div", *numbers(rounded), cls="fields")))
    if "values" in sizes:
        chances = [f" = {exact(chance, 100)}%" for chance in sizes["probabilities"] or ()]
        lines = zip(
            map(exact, sizes["values"]), chances or [""] * len(sizes["values"]), strict=True
        )
        table = "\n".join(value + chance for value, chance in lines)
        parts.insert(1, field(draft, f"{key}/table", table, _TABLE, tag="textarea", rows=5))
    if isinstance(severity, Mixture):
        parts[1:1] = _mixture(draft, key, severity)
    return [*parts, el("div", *numbers(cover), cls="fields", key="cover")]


def _mixture(draft: Draft, key: str, mixture: Mixture) -> list[Node]:
    parts = []
    for index, (weight, part) in enumerate(zip(mixture.weights, mixture.components, strict=True)):
        op = {"op": "part", "key": key, "remove": index}
        parts.append(
            el(
                "fieldset",
                el("legend", f"Part {index + 1}"),
                field(draft, f"{key}/weights/{index}", f"{exact(weight, 100)}%"),
                *_fields(draft, f"{key}/components/{index}", part, top=False),
                button("Remove this part", cls="link", data_op=op)
                if len(mixture.weights) > 1
                else None,
                key=index,
                cls="part",
            )
        )
    return [*parts, button("+ Add a part", data_op={"op": "part", "key": key})]
