"""Say in a user's terms why a run failed, and what would mend it."""
