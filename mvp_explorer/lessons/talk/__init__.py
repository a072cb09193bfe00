"""The talk: its runs, its claims and its recommendation, true whatever the data."""
