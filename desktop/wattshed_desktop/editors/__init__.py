"""Editors for the model, generated from its schema."""
