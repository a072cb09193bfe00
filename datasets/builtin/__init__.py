"""One file per built-in data set, and the models that make their predictions."""
