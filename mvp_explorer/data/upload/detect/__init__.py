"""Which column is what, judged from names and values. Weak evidence raises `Unclear`."""
