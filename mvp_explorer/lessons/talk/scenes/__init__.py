"""The talk's scenes. Each has one claim that follows from the run, and a picture of it."""
