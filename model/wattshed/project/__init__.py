"""The data that a user edits: the model, its scenarios and its stored runs."""
