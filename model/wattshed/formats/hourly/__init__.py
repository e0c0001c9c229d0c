"""A year of load, wind or solar data, read from any table and put on 8,760 hours."""
