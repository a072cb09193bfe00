"""A user's own methods and data sets, which then stand wherever the built-in ones do."""
