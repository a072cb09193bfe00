"""Columns that were not known before the outcome, as far as a table can show it."""
