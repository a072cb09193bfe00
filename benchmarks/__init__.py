"""Speed and accuracy, measured: `make benchmarks`."""
