"""Data sources. Each one turns its options into a `Stream`."""
