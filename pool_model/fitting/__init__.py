"""From a list of past claims to a scenario: table, reading, fit, estimates, starting scenario."""
