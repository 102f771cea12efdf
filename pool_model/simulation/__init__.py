"""Accounts followed claim by claim: one history, many histories, and a replay of real claims."""
