"""What every model runs on: parameters, seeds, kernels, the parallel map and the cache."""
