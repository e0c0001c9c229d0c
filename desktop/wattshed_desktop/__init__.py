"""The Wattshed window. Private: scripts use the `wattshed` package."""
