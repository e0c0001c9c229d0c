"""Sparse rows become parameters on the grid of regions, milestone years and slices."""
