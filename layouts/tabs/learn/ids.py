"""The Learn tab's ids. `assets/learn.js` and `assets/style.css` know them too."""

KEY = "learn"
CHANNEL = "learn"
GLOSSARY = "glossary"

CONTENTS = "lesson-list"
PAGE = "lesson"
STORY = "lesson-story"
CONTROLS = "lesson-controls"
RESULT = "lesson-result"
QUESTION = "lesson-question"
