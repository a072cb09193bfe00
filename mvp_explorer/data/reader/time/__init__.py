"""Time as people write it: days, clocks, periods, bare digits, or spread over columns."""
