"""Speed and memory. Run all with `make benchmark`, or some with `python -m benchmarks NAME`.

Each module's `run` yields its measurements. Start with `common.py`, then `engine.py`.
"""
