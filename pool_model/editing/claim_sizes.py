"""Edits to one claim-size distribution, held as the scenario file holds it."""

import math
import re
from typing import Any

from pydantic import ValidationError
from scipy.optimize import brentq

from pool_model.editing.textbook import textbook_parameters, with_parameter
from pool_model.language import Message, tr
from pool_model.language.parsing import decimal_mark, in_percent, parse_number, parse_share
from pool_model.language.phrases import local
from pool_model.records.problems import BOUNDS, unknown_family
from pool_model.reporting.terms import FAMILY_NAMES
from pool_model.severity import FAMILIES, SEVERITY
from pool_model.severity.scaling import COVER, scaled_losses
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_AMOUNT, MAX_VALUES
from pool_model.tables.text_encoding import line_place

Sizes = dict[str, Any]
# Translators: it stands in the cell of a member who has no ceiling.
NO_COVER = Message("none")
_OTHER_NAMES = {"fixed": "constant", "list": "discrete", "empirical": "discrete"}


def write_sizes(sizes: Sizes, name: str, text: str) -> None:
    """Set one parameter from typed text."""
    if name == "family":
        _set_family(sizes, text)
    elif name == "claim_mean":
        _set_claim_mean(sizes, parse_number(text))
    elif name == "mean":
        # This mean is before the deductible and the ceiling.
        _set_claim_mean(plain := _without_cover(sizes), parse_number(text))
        sizes.update(plain)
    elif name == "table" and sizes["family"] == "discrete":
        _set_table(sizes, text)
    elif name in COVER and text.strip().lower() in {"", NO_COVER(), NO_COVER.english}:
        sizes.pop(name, None)
    elif name == "cv" and name in sizes and "%" in text:
        sizes[name] = parse_share(text)
    elif name in COVER or isinstance(sizes.get(name), float | int):
        sizes[name] = parse_number(text)
    elif name in textbook_parameters(_checked(sizes)):
        sizes.update(with_parameter(sizes, name, parse_number(text)))
    else:
        raise InputError(tr("does not apply to {family} claim sizes", family=sizes["family"]))


def claim_mean(sizes: Sizes) -> float:
    """The mean of what is paid, or 0 where the parameters leave nothing or do not fit."""
    try:
        return SEVERITY.validate_python(sizes).claim_mean
    except ValidationError:
        return 0.0


def _checked(sizes: Sizes) -> Sizes:
    if not claim_mean(sizes):
        raise InputError(tr("must wait until the other entries for these claim sizes are mended"))
    return sizes


def _without_cover(sizes: Sizes) -> Sizes:
    return {key: value for key, value in sizes.items() if key not in COVER}


def _set_family(sizes: Sizes, text: str) -> None:
    """Take "gamma", or "Gamma 1.5" with its spread, and keep the mean and the cover."""
    if not text.strip():
        raise InputError(tr("is empty; type a family, such as Gamma 1.5"))
    text = text.strip().replace(", ", " ")
    for known, shown in FAMILY_NAMES.items():
        text = re.sub(f"(?i)^{re.escape(shown())}(?= |$)", known, text)
    word, _, number = text.partition(" ")
    family = _OTHER_NAMES.get(word.lower(), word.lower())
    if family not in FAMILIES:
        raise InputError(unknown_family(word, list(FAMILIES)))
    if family != sizes["family"]:
        plain = _without_cover(_checked(sizes))
        mean = claim_mean(plain)
        for key in plain:
            del sizes[key]
        sizes.update(family=family, **_starting_values(family, mean, plain))
    if number.strip():
        # No shape runs to thousands, so a comma is a decimal mark.
        write_sizes(sizes, "shape" if family == "pareto" else "cv", number.replace(",", "."))


def _starting_values(family: str, mean: float, before: Sizes) -> Sizes:
    if "cv" in FAMILIES[family].model_fields:
        return {"mean": mean, "cv": before.get("cv", 1.0)}
    special: dict[str, Sizes] = {
        "pareto": {"mean": mean, "shape": 3.0},
        "uniform": {"low": 0.0, "high": 2 * mean},
        "triangular": {"low": 0.0, "mode": mean, "high": 2 * mean},
        "discrete": {"values": [mean / 2, 3 * mean / 2]},
        "mixture": {
            "weights": [0.5, 0.5],
            "components": [before, {"family": "exponential", "mean": mean}],
        },
    }
    return special.get(family, {"mean": mean})


def shaped_like(model: Sizes, sizes: Sizes) -> Sizes:
    """The model's family and shape, with the mean and the cover that `sizes` has."""
    plain = _without_cover(model)
    _set_claim_mean(plain, float(f"{claim_mean(_without_cover(sizes)):.15g}"))
    return plain | {key: sizes[key] for key in COVER if key in sizes}


def _set_claim_mean(sizes: Sizes, mean: float) -> None:
    """Scale the losses until the mean of what is paid is as typed. The cover stays."""
    if not 0 < mean <= MAX_AMOUNT:
        key, bound = ("gt", 0) if mean <= 0 else ("le", int(MAX_AMOUNT))
        raise InputError(BOUNDS[key](bound=bound, value=local(f"{mean:,.12g}")))
    if "mean" in sizes and sizes == _without_cover(sizes):
        sizes["mean"] = mean
        return
    factor = mean / claim_mean(_checked(sizes))
    if sizes != _without_cover(sizes):

        def excess(power: float) -> float:
            return claim_mean(scaled_losses(sizes, math.exp(power))) - mean

        enough = next((power for power in range(0, 40, 2) if excess(power) >= 0), None)
        if enough is None or excess(-60) > 0:
            cause = tr("cannot be reached under this ceiling; change the claim sizes first")
            raise InputError(cause)
        factor = math.exp(brentq(excess, -60, enough, xtol=1e-14))
    sizes.update(scaled_losses(sizes, factor))


def _set_table(sizes: Sizes, text: str) -> None:
    """Reads a typed list of amounts.

    One amount a line. All lines or none give a chance too, after a tab, a semicolon or "=".
    """
    lines = [
        (number, [cell for cell in re.split(r"[\t;=]", line) if cell.strip()])
        for number, line in enumerate(text.splitlines(), 1)
        if line.strip()
    ]
    if not 0 < len(lines) <= MAX_VALUES:
        cause = tr("must list from 1 to {limit} amounts, one on each line", limit=MAX_VALUES)
        raise InputError(cause)
    mark = decimal_mark(cell for _, cells in lines for cell in cells[:1])
    percent = in_percent(cell for _, cells in lines for cell in cells[1:])
    values, chances = [], []
    for number, cells in lines:
        try:
            if len(cells) not in (1, 2) or len(cells) != len(lines[0][1]):
                cause = tr("write one amount on each line, and a chance on all or on none")
                raise InputError(cause)
            values.append(parse_number(cells[0], mark))
            chances += [parse_share(cell, percent) for cell in cells[1:]]
        except InputError as error:
            raise InputError(Problem(str(error), line_place(number))) from None
    sizes.update(values=values, probabilities=chances or None)
