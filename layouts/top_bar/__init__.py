"""Controls in the top bar. The page calls `actions()` of each module here, in order of name."""
