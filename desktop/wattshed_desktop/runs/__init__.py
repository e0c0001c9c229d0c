"""Running the model in the background, and the list of runs."""
