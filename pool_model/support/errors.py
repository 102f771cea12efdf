"""The one error that bad input raises."""

from dataclasses import dataclass

Path = tuple[str | int, ...]
_MOST_SHOWN = 10


@dataclass(frozen=True)
class Problem:
    """One fault: its cause, its place in words, and its path inside the scenario."""

    cause: str
    place: str = ""
    path: Path = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class InputError(ValueError):
    """Input that cannot be used. The message names each place and cause."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_SHOWN]]
        if len(self.problems) > _MOST_SHOWN:
            lines.append(f"… (+{len(self.problems) - _MOST_SHOWN})")
        return "\n".join(lines)
