"""The Data tab's ids."""

# The claims that were read, in memory only: see `Claims.to_dict`. The Over time tab reviews them,
# under the time and currency that are `typed` beside them.
CLAIMS = "claims"
CHANNEL = "data"
WORDS = "data-words"

# Panels that replies paint.
SOURCE = "data-source"
COLUMNS = "data-columns"
ROWS = "data-rows"
PENDING = "data-pending"
MEMBERS = "data-members"
DRIFT = "data-drift"
SIZES = "data-sizes"
