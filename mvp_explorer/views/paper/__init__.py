"""The pictures of the Paper page."""
