"""Modules under the names that releases gave them. The package's search path includes this folder."""
