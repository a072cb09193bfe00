"""From a built-in data set, a download or a user’s file to a `Stream`."""
