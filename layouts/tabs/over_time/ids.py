"""The ids of the Over time tab. Each view has a channel of its own name."""

TAB = "over-time"

SETUP = "time_setup"
OUTLOOK = "time_outlook"
RISK = "time_risk"
HISTORY = "time_history"
MANY = "time_many"
REVIEW = "time_review"
CHANNELS = (SETUP, OUTLOOK, RISK, HISTORY, MANY, REVIEW)
# The channel of the statement's files, and of next year's pool.
STATEMENT = "statement"

CONTROLS = "time-controls"
PLAN_SUMMARY = "plan-summary"
PLAN_NOTES = "plan-notes"
PLAN_REMEDIES = "plan-remedies"


def tools(view: str) -> str:
    return f"{view}-tools"


def progress(view: str) -> str:
    return f"{view}-progress"


def body(view: str) -> str:
    return f"{view}-body"
