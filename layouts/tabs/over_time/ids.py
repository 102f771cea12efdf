"""The ids of the Over time tab. Each view has a channel of its own name."""

TAB = "over-time"

SETUP = "time_setup"
RISK = "time_risk"
HISTORY = "time_history"
MANY = "time_many"
NEEDS = "time_needs"
REPLAY = "time_replay"
CHANNELS = (SETUP, RISK, HISTORY, MANY, NEEDS, REPLAY)

CONTROLS = "time-controls"
FAULT = "time-fault"
ANSWER = "time-answer"


def tools(view: str) -> str:
    return f"{view}-tools"


def progress(view: str) -> str:
    return f"{view}-progress"


def body(view: str) -> str:
    return f"{view}-body"
