"""Claim sizes in textbook parameters, to and from the mean and spread that a scenario holds."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from pool_model.language import tr
from pool_model.language.phrases import local
from pool_model.records.problems import BOUNDS
from pool_model.severity.unbounded import weibull_cv, weibull_shape
from pool_model.support.errors import InputError

Values = dict[str, float]


def _lognormal(mean: float, cv: float, **_: Any) -> Values:
    variance = math.log1p(cv**2)
    return {"mu": math.log(mean) - variance / 2, "sigma2": variance}


def _weibull(mean: float, cv: float, **_: Any) -> Values:
    k = weibull_shape(cv)
    return {"k": k, "scale": mean / math.gamma(1 + 1 / k)}


_TO_TEXTBOOK: dict[str, Callable[..., Values]] = {
    "exponential": lambda mean, **_: {"rate": 1 / mean},
    "gamma": lambda mean, cv, **_: {"alpha": cv**-2, "rate": cv**-2 / mean},
    "lognormal": _lognormal,
    "weibull": _weibull,
    "pareto": lambda mean, shape, **_: {"alpha": shape, "theta": mean * (shape - 1)},
}
_FROM_TEXTBOOK: dict[str, Callable[..., Values]] = {
    "exponential": lambda rate: {"mean": 1 / rate},
    "gamma": lambda alpha, rate: {"mean": alpha / rate, "cv": alpha**-0.5},
    "lognormal": lambda mu, sigma2: {
        "mean": math.exp(mu + sigma2 / 2),
        "cv": math.expm1(sigma2) ** 0.5,
    },
    "weibull": lambda k, scale: {"mean": scale * math.gamma(1 + 1 / k), "cv": weibull_cv(k)},
    "pareto": lambda alpha, theta: {"mean": theta / (alpha - 1), "shape": alpha},
}


def textbook_parameters(sizes: Mapping[str, Any]) -> Values:
    """The parameters by name, or none where the family's own are the textbook's."""
    conversion = _TO_TEXTBOOK.get(sizes["family"])
    return conversion(**sizes) if conversion else {}


def with_parameter(sizes: Mapping[str, Any], name: str, value: float) -> Values:
    """The scenario's parameters after one textbook parameter changes and the other stays."""
    least = 1 if (sizes["family"], name) == ("pareto", "alpha") else 0
    if name != "mu" and value <= least:
        raise InputError(BOUNDS["gt"](bound=least, value=local(f"{value:g}")))
    try:
        return _FROM_TEXTBOOK[sizes["family"]](**textbook_parameters(sizes) | {name: value})
    except (OverflowError, ValueError) as error:
        raise InputError(tr("gives claims too extreme to compute with")) from error
