"""`python -m pool_model` is `pool-model`, for a checkout that is not installed."""

from pool_model.cli import main

main(prog_name="pool-model")
