"""One file per layout of a user's table. Each has `load(rows, context)`."""
