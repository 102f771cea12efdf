"""Building blocks of the validated records: the base class and the kinds of value."""

import difflib
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from pool_model.language.phrases import quote
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_AMOUNT, MAX_TEXT

_SMALLEST = 1e-12


def refuse(cause: str, *path: str | int) -> InputError:
    """An error for a validator to raise, at a path below the record being checked."""
    return InputError(Problem(cause, path=path))


def suggest(word: object, known: list[str]) -> str:
    """The nearest known word as a question, or the list of them."""
    near = difflib.get_close_matches(str(word)[:100].strip().lower(), known, n=1, cutoff=0.5)
    return f"Did you mean {quote(near[0])}?" if near else f"Use one of: {', '.join(known)}."


def not_tiny(value: float) -> float:
    """Refuses a positive number so small that dividing by it would overflow."""
    if 0 < value < _SMALLEST:
        raise refuse(f"is too small to compute with; the smallest is {_SMALLEST:g}")
    return value


def _whole(value: object) -> object:
    # Spreadsheets write 40 as 40.0.
    return int(value) if isinstance(value, float) and value.is_integer() else value


def not_blank(text: str) -> str:
    """Refuses a text of nothing but spaces."""
    if not text.strip():
        raise refuse("is empty")
    return text


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Amount = Annotated[Number, Field(ge=0, le=MAX_AMOUNT), AfterValidator(not_tiny)]
Positive = Annotated[Number, Field(gt=0, le=MAX_AMOUNT), AfterValidator(not_tiny)]
Share = Annotated[Number, Field(ge=0, le=1)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Text = Annotated[str, Field(strict=True, max_length=MAX_TEXT)]
Name = Annotated[Text, AfterValidator(not_blank)]


class Record(BaseModel):
    """An immutable part of a scenario that refuses keys it does not know."""

    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = cls.model_fields
            for key in data:
                if key not in known:
                    raise refuse(f"has an unknown key {quote(key)}. {suggest(key, list(known))}")
        return data
