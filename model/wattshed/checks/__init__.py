"""Problems found before a run, each pointing at the cell that causes it."""
