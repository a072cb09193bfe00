"""Adaptive MVP: this project's extension, not the paper's algorithm. See docs/extensions.md."""
