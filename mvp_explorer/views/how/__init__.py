"""The pictures of How MVP works."""
