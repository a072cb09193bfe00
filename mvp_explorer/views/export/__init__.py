"""A run as a file: the report, the Python script and the tables."""
