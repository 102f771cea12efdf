"""Checks the arguments that say how a list of claims is read and fitted, for `FitPipeline`."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from functools import partial
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from pool_model.api.arguments import unwrapped
from pool_model.claims.data_frames import as_cell, frame_table, is_frame
from pool_model.claims.decisions import KEYWORDS
from pool_model.language.messages import tr
from pool_model.language.phrases import joined, quote
from pool_model.pipeline.options import (
    CHOICES,
    READING_KEYWORDS,
    FitOptions,
    OptionNames,
    checked_inflation,
    checked_membership,
    parse_ceiling,
    parse_households,
    parse_inflation,
    parse_membership,
    parse_periods,
    period_of,
)
from pool_model.pipeline.steps import FitPipeline, open_claims
from pool_model.scenario.model import Scenario
from pool_model.support.errors import InputError, Problem
from pool_model.tables.sheet import cell_text

_NAMES = OptionNames()
_NEVER_NONE = ("period", "baseline", "separate_shapes", "drop_repeats", "credibility")
_Checked = TypeVar("_Checked")


def reading_pipeline(claims: Any, options: Mapping[str, Any]) -> FitPipeline:
    """The steps for a function that reads claims as `fit` does, but fits nothing."""
    for keyword in options:
        if keyword not in READING_KEYWORDS:
            # untranslated: Python's
            raise TypeError(f"got an unexpected keyword argument {keyword!r}")
    return claims_pipeline(claims, **options)


def claims_pipeline(claims: Any, **given: Any) -> FitPipeline:
    """The steps for some of the arguments of `fit`, once each is checked."""
    labels = [*claims.columns, *claims.index.names] if is_frame(claims) else []
    checks: dict[str, Callable[[Any], object]] = {
        **{keyword: partial(_choice, known=known) for keyword, known in CHOICES.items()},
        **dict.fromkeys(KEYWORDS.values(), partial(_column, labels=labels)),
        **dict.fromkeys(("separate_shapes", "drop_repeats", "credibility"), _flag),
        **dict.fromkeys(("keep", "no_claims", "across"), _names),
        **dict.fromkeys(("bands", "header_row"), _whole),
        **dict.fromkeys(("sheet", "encoding"), _name),
        "periods": _periods,
        "inflation": lambda value: _inflation(value, given),
        "membership": _membership,
        "ceiling": _ceiling,
        "update": _pool,
        "scale": lambda value: _choice(_name(value), CHOICES["scale"]),
        "households": _households,
        "rows": partial(_by_name, check=partial(_choice, known=CHOICES["rows"])),
        "join": partial(_by_name, check=_name),
    }
    options = FitOptions.of(
        **{
            keyword: _checked(keyword, value, checks[keyword])
            for keyword, value in given.items()
            if value is not None or keyword in _NEVER_NONE
        }
    )
    if not is_frame(claims):
        return open_claims(_checked("claims", claims, _path), options, _NAMES)
    for keyword in ("sheet", "encoding", "header_row"):
        if given.get(keyword) is not None:
            raise InputError(Problem(tr("is for a file, not a DataFrame"), keyword, (keyword,)))
    return FitPipeline(_checked("claims", claims, frame_table), "", options, _NAMES)


def _checked(keyword: str, value: object, check: Callable[[Any], _Checked]) -> _Checked:
    """What `check` makes of an argument. Its error names the keyword."""
    with _NAMES.blame(keyword):
        return check(unwrapped(value))


def _choice(value: object, known: Sequence[str]) -> str:
    """One of the `known` values, which may be given in any case."""
    if not isinstance(value, str) or value.lower() not in known:
        raise InputError(tr("must be {known}", known=joined(list(map(quote, known)), "or")))
    return value.lower()


def _path(value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(tr("must be the path of a file, or a pandas DataFrame"))
    return os.fsdecode(value)


def _is_number(value: Any) -> bool:
    real = isinstance(value, Real) and not isinstance(value, bool | np.timedelta64)
    # The bound also keeps out NaN, and integers too large for a float.
    return real and bool(abs(value) < 1e30)


def _periods(value: Any) -> float:
    if not _is_number(value):
        raise InputError(tr("must be a number of periods, such as 3"))
    return parse_periods(cell_text(float(value)))


def _inflation(value: Any, given: Mapping[str, Any]) -> float:
    if isinstance(value, str):
        period = _checked("period", given["period"], partial(_choice, known=CHOICES["period"]))
        return parse_inflation(value, period_of(given["update"], period))
    if not _is_number(value):
        raise InputError(tr("must be a number, such as 0.08 for 8%"))
    return checked_inflation(float(value), value)


def _membership(value: Any) -> tuple[int, ...]:
    if isinstance(value, str):
        return parse_membership(value)
    if not isinstance(value, Iterable) or isinstance(value, Mapping | Set | bytes):
        raise InputError(tr("must be a list of households, such as [300, 400, 500]"))
    return checked_membership([parse_households(str(_whole(each))) for each in value])


def _ceiling(value: Any) -> float:
    if not _is_number(value):
        raise InputError(tr("must be a number"))
    return parse_ceiling(f"{float(value):.6f}")


def _pool(value: object) -> Scenario:
    if not isinstance(value, Scenario):
        raise InputError(tr("must be a pool, as from load_scenario"))
    return value


def _whole(value: Any) -> int:
    if not _is_number(value) or value != int(value):
        raise InputError(tr("must be a whole number"))
    return int(value)


def _flag(value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(tr("must be True or False"))
    return bool(value)


def _name(value: object) -> str:
    """A name, written as the same value in a table would be."""
    if not (isinstance(value, str | bool | np.bool_) or _is_number(value)):
        raise InputError(tr("a name must be text or a number"))
    return cell_text(as_cell(value))


def _names(value: object) -> tuple[str, ...]:
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return tuple(map(_name, np.atleast_1d(value) if isinstance(value, np.ndarray) else value))
    return (_name(value),)


def _column(value: object, labels: list[Hashable]) -> str:
    """A column's name as text. One of a DataFrame's own `labels` may be of any type."""
    if any(type(value) is type(label) and value == label for label in labels):
        return cell_text(as_cell(value))[:100]
    return _name(value)


def _households(value: Any) -> dict[str, int]:
    cause = tr("must be a dict from members’ names to their numbers of households")
    return _by_name(value, lambda count: parse_households(str(_whole(count))), cause)


def _by_name(value: Any, check: Callable[[Any], _Checked], cause: str = "") -> dict[str, _Checked]:
    """A dict whose keys are names, and whose values pass the `check`."""
    # A Series, as from `groupby`, is no Mapping but has its `items`.
    if isinstance(value, type) or not callable(getattr(value, "items", None)):
        raise InputError(cause or tr("must be a dict"))
    checked = {}
    for key, each in value.items():
        name = _name(key)
        try:
            checked[name] = check(each)
        except InputError as error:
            raise InputError(Problem(str(error), quote(name))) from None
    return checked
