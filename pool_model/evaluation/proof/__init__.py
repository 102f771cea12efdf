"""Arguments that a member is safer in the pool at every reserve."""
