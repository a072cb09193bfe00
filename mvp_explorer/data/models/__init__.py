"""The models behind the scores of the built-in data sets, and of files that bring none."""
