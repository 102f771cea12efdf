"""Where one member stands under one rule, in plain values that can travel through the browser."""

from typing import Annotated, Literal, Self, get_args

from pydantic import BaseModel, Field

from pool_model.evaluation.accounts import MemberResult
from pool_model.evaluation.summary import Finding
from pool_model.evaluation.verdict import Kind
from pool_model.records import Text
from pool_model.reporting import terms
from pool_model.reporting.verdicts import Tone, tone, verdict
from pool_model.ruin import CERTAIN_LOAD

_Size = Annotated[float, Field(ge=0, le=1e300)]


class Standing(BaseModel):
    """`sign` is 1 if safer at their own reserve, and -1 if worse off. Pairs are alone, pooled."""

    name: Text
    sign: Literal[-1, 0, 1]
    kind: Kind
    verdict: Annotated[str, Field(max_length=2000)]
    tone: Tone
    certain: bool
    has_reserve: bool
    risks: tuple[_Size, _Size]
    needed: _Size | None
    said_risks: tuple[Text, Text]
    said_needed: tuple[Text, Text]

    @classmethod
    def of(cls, member: MemberResult) -> Self:
        alone, pooled = member.alone, member.pooled
        return cls.model_validate(
            {
                "name": alone.name,
                "sign": member.gain_sign,
                "kind": member.verdict.kind,
                "verdict": verdict(member),
                "tone": tone(member),
                "certain": pooled.account.load >= CERTAIN_LOAD,
                "has_reserve": alone.reserve > 0,
                "risks": (alone.at_reserve, pooled.at_reserve),
                "needed": pooled.reserve_needed,
                "said_risks": (terms.own_risk(alone), terms.own_risk(pooled)),
                "said_needed": (terms.reserve_needed(alone), terms.reserve_needed(pooled)),
            }
        )

    @classmethod
    def of_finding(cls, name: str, found: Finding, rule: int) -> Self:
        """Not validated: findings are already, and the report's marks may lengthen a name."""
        alone, pooled = found.alone, found.pooled[rule]
        return cls.model_construct(
            name=name,
            sign=pooled.gain_sign,
            kind=pooled.kind,
            verdict=pooled.verdict,
            certain=pooled.certain,
            tone=pooled.tone,
            has_reserve=found.reserve > 0,
            risks=(alone.risk, pooled.risk),
            needed=pooled.needed,
            said_risks=(alone.said_risk, pooled.said_risk),
            said_needed=(alone.said_needed, pooled.said_needed),
        )

    @property
    def rank(self) -> tuple[int, float]:
        """Sorts the worst off first."""
        return get_args(Tone).index(self.tone), self.risks[0] - self.risks[1]
