"""The Learn tab's ids. Its script and style sheet use them too."""

KEY = "learn"
CHANNEL = "learn"
GLOSSARY = "glossary"

CONTENTS = "lesson-list"
PAGE = "lesson"
STORY = "lesson-story"
CONTROLS = "lesson-controls"
RESULT = "lesson-result"
QUESTION = "lesson-question"
