"""Turns plain data into a scenario, or into problems that name their place and cause."""

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from pool_model.language.phrases import quote
from pool_model.records import suggest
from pool_model.scenario.model import FORMAT_VERSION, SHARE_SETTINGS, Scenario
from pool_model.severity import FAMILIES
from pool_model.support.errors import InputError, Path, Problem
from pool_model.support.limits import MAX_COMPONENTS, MAX_MEMBERS, MAX_NOTES, MAX_RULES, MAX_VALUES

_PERCENTAGES = {"matrix", "weights", "probabilities", *SHARE_SETTINGS}
_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
_LONGEST = {
    "members": MAX_MEMBERS,
    "rules": MAX_RULES,
    "notes": MAX_NOTES,
    "matrix": MAX_MEMBERS,
    "values": MAX_VALUES,
    "probabilities": MAX_VALUES,
    "components": MAX_COMPONENTS,
    "weights": MAX_COMPONENTS,
    "pinned": MAX_MEMBERS**2,
}
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "string_type": "text",
    "string_unicode": "valid text",
    "tuple_type": "a list",
    "model_type": "an object in { }",
    "model_attributes_type": "an object in { }",
}


def validate(data: object) -> Scenario:
    """The scenario that `data` describes. Raises InputError otherwise."""
    if not isinstance(data, dict):
        raise InputError("This is not a scenario: a scenario is a JSON object, in { }.")
    _check_version(data.get("format_version", FORMAT_VERSION))
    problems = list(_overlong(data, ()))
    if not problems:
        try:
            return Scenario.model_validate(data)
        except ValidationError as error:
            details = error.errors(include_url=False)[:1000]
            problems = [_problem(detail) for detail in details if not _is_echo(detail)]
    raise InputError(*(Problem(p.cause, _place(p.path, data), p.path) for p in problems))


def _check_version(version: object) -> None:
    if isinstance(version, int | float) and version not in range(1, FORMAT_VERSION + 1):
        cause = f"must be from 1 to {FORMAT_VERSION}"
        if version > FORMAT_VERSION:
            cause = (
                f"this file is in format {quote(version)}, from a newer Pool Designer. "
                f"This one reads up to format {FORMAT_VERSION}; upgrade it to open the file"
            )
        raise InputError(Problem(cause, "format_version", ("format_version",)))


def _overlong(data: Any, path: Path) -> Iterator[Problem]:
    """Lists past their limit, found before any time is spent on their contents."""
    if isinstance(data, dict) and len(path) < 7:
        for key, value in data.items():
            yield from _overlong(value, (*path, key))
    elif isinstance(data, list) and len(path) < 7:
        key = next(part for part in reversed(path) if isinstance(part, str))
        if len(data) > _LONGEST.get(key, len(data)):
            yield Problem(f"has {len(data):,} entries; the limit is {_LONGEST[key]:,}", path=path)
        elif key in {"members", "rules", "components"} or path[-1] == "matrix":
            for index, item in enumerate(data):
                yield from _overlong(item, (*path, index))


def _is_echo(detail: ErrorDetails) -> bool:
    # Pydantic also calls a list too short when its only entries were refused.
    return detail["type"] == "too_short" and bool(detail["input"])


def _problem(detail: ErrorDetails) -> Problem:
    path: Path = tuple(part for part in detail["loc"] if part not in FAMILIES)
    kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
    if isinstance(context.get("error"), InputError):
        inner = context["error"].problems[0]
        return Problem(inner.cause, path=path + inner.path)
    if kind == "union_tag_not_found":
        return Problem("is missing", path=(*path, "family"))
    if kind == "union_tag_invalid":
        tag = context["tag"]
        cause = f"{quote(tag)} is not a known family. {suggest(tag, list(FAMILIES))}"
        if tag == "mixture":
            cause = "a component cannot be a mixture itself"
        return Problem(cause, path=(*path, "family"))
    return Problem(_cause(kind, value, context, path) or detail["msg"], path=path)


def _cause(kind: str, value: Any, context: dict[str, Any], path: Path) -> str | None:
    for key, words in _BOUNDS.items():
        if key in context:
            percent = not _PERCENTAGES.isdisjoint(path)
            return f"must be {words} {_show(context[key], percent)}, not {_show(value, percent)}"
    if kind in _EXPECTED:
        found = "empty" if value is None or value == "" else quote(value)
        return f"must be {_EXPECTED[kind]}, not {found}"
    if kind == "literal_error":
        known = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return f"{quote(value)} is not known. {suggest(value, known)}"
    if kind in {"too_long", "string_too_long"}:
        return f"is too long; the limit is {context['max_length']:,}"
    return {"missing": "is missing", "too_short": "needs at least one entry"}.get(kind)


def _show(number: float, percent: bool) -> str:
    if abs(number) > 1e300:
        return "so large a number"
    return f"{100 * number:,.12g}%" if percent else f"{number:,.12g}"


def _place(path: Path, data: dict[str, Any]) -> str:
    """A path in words, with the names that people gave."""

    def named(key: str, index: int) -> str:
        try:
            name = data[key][index]["name"]
        except (KeyError, IndexError, TypeError):
            name = None
        return f" ({quote(name)})" if isinstance(name, str) and name.strip() else ""

    words: list[str] = []
    for depth, part in enumerate(path):
        if isinstance(part, str):
            words.append(part)
        elif depth == 1 and path[0] in {"members", "rules"}:
            words[-1] = f"{words[-1].removesuffix('s')} {part + 1}{named(words[-1], part)}"
        elif "matrix" in path:
            words.append(f"{'row' if depth == 3 else 'column'} {part + 1}{named('members', part)}")
        else:
            words.append(f"entry {part + 1}")
    return ", ".join(words) or "the scenario"
