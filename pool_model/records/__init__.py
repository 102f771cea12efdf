"""Validated, immutable records: their base class and their kinds of value. Start here.

`checked.py` extends the base class for the records that scripts build, and `problems.py` puts
pydantic's errors into plain words.
"""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from pool_model.language import tr
from pool_model.language.phrases import quote
from pool_model.records.problems import suggest as suggest
from pool_model.support.errors import InputError, Problem
from pool_model.support.limits import MAX_AMOUNT, MAX_TEXT

_SMALLEST = 1e-12


def refuse(cause: str, *path: str | int) -> InputError:
    """An error for a validator to raise, at a path below the record being checked."""
    return InputError(Problem(cause, path=path))


def not_tiny(value: float) -> float:
    """Refuses a positive number so small that dividing by it would overflow."""
    if 0 < value < _SMALLEST:
        raise refuse(
            tr("is too small to compute with; the smallest is {least}", least=f"{_SMALLEST:g}")
        )
    return value


def _whole(value: object) -> object:
    # Spreadsheets write 40 as 40.0.
    return int(value) if isinstance(value, float) and value.is_integer() else value


def not_blank(text: str) -> str:
    """Refuses a text of nothing but spaces."""
    if not text.strip():
        raise refuse(tr("is empty"))
    return text


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Amount = Annotated[Number, Field(ge=0, le=MAX_AMOUNT), AfterValidator(not_tiny)]
Positive = Annotated[Number, Field(gt=0, le=MAX_AMOUNT), AfterValidator(not_tiny)]
Share = Annotated[Number, Field(ge=0, le=1)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Text = Annotated[str, Field(strict=True, max_length=MAX_TEXT)]
Name = Annotated[Text, AfterValidator(not_blank)]


class Record(BaseModel):
    """An immutable record that refuses keys it does not know."""

    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = cls.model_fields
            for key in data:
                if key not in known:
                    hint = suggest(key, list(known))
                    raise refuse(tr("has an unknown key {key}. {hint}", key=quote(key), hint=hint))
        return data
