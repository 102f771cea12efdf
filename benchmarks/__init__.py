"""Speed and memory. Run all with `make benchmark`, or some with `python -m benchmarks NAME`."""
