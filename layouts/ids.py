"""The ids that every tab shares. A tab's own ids stand with the tab."""

# Stores. The browser writes WORK and PLACE; callbacks write COMMAND and NOTICE.
WORK = "work"
PLACE = "place"
COMMAND = "command"
NOTICE = "notice"
WORDS = "words"

# Channels: pairs of Stores through which the page's scripts ask the server.
EDIT = "edit"
TYPING = "typing"
CELL = "cell"
DIALOG = "dialog"
RESULTS = "results"
CHANNELS = (EDIT, TYPING, CELL, DIALOG, RESULTS)


def work_for(tab: str) -> str:
    """A copy of WORK that changes only while this tab shows, so a hidden tab costs nothing."""
    return f"work-{tab}"


def request(channel: str) -> str:
    return f"{channel}-request"


def reply(channel: str) -> str:
    return f"{channel}-reply"
