"""Hands the Pyomo model to HiGHS, with progress and cancelling."""
