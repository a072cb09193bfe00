"""The chapter on MVP, which steps through the algorithm."""
