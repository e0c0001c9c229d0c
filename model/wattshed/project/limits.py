"""Sizes far above real use. Past them input is refused, before it can exhaust the memory."""

MOST_PROJECT_BYTES = 1_000_000_000  # a .wattshed file, whose runs stay packed until viewed
MOST_FILE_BYTES = 60_000_000  # any other file
MOST_UNPACKED_BYTES = 300_000_000  # a workbook's contents
MOST_TABLE_BYTES = 600_000_000  # one result table of a project file
MOST_CELLS = 10_000_000
MOST_JSON_PARTS = 2_000_000  # records and lists
MOST_ROWS = 2_000_000  # in all of a model's parameters
MOST_FIELDS = 2_000_000  # all its other values
MOST_SLICES = 105_120  # five-minute steps
MOST_LEVELS = 8
MOST_PERIODS = 200
MOST_SCENARIO_DEPTH = 100
