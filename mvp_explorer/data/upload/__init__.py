"""From a user's table to a `Stream`: roles, rows, and one file per layout."""
