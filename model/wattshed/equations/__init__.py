"""The Pyomo model: the 92 published equations and the additions, a file for each family."""
