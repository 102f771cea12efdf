"""Editing a scenario by typed text, without losing a text that cannot be used."""
