"""Guided set-up: plain questions turned into ordinary model data."""
