"""What left `runtime`."""
