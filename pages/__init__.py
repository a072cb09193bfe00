"""The dashboard: one thin script per page, over the private subpackages."""
