"""Claim sizes as plain data, with their amounts multiplied."""

from typing import Any

# The keys that turn a loss into the claim that is paid.
COVER = ("deductible", "limit")


def scaled_losses(sizes: dict[str, Any], factor: float) -> dict[str, Any]:
    """Every loss times the factor, under the same deductible and limit."""
    return _scaled(sizes, factor, keep=COVER)


def _scaled(sizes: dict[str, Any], factor: float, keep: tuple[str, ...] = ()) -> dict[str, Any]:
    scaled = dict(sizes)
    for key in {"mean", "low", "mode", "high", *COVER}.intersection(sizes).difference(keep):
        scaled[key] = float(f"{sizes[key] * factor:.15g}")
    if "values" in sizes:
        scaled["values"] = [float(f"{value * factor:.15g}") for value in sizes["values"]]
    if "components" in sizes:
        scaled["components"] = [_scaled(part, factor) for part in sizes["components"]]
    return scaled
