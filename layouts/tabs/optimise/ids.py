"""The Optimise tab's channel, and the panels that its replies fill."""

CHANNEL = "optimise"
AIM = "optimise-aim"
RUN = "optimise-run"
RESULT = "optimise-result"
CONFIRM = "optimise-confirm"
TRADE_OFF = "optimise-trade-off"
