"""Charts, tables and the pages that show results."""
