"""Public data from other hosts, and the disk cache that keeps it."""
