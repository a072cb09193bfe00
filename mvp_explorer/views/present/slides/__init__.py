"""The talk as a PowerPoint deck. Lengths are in inches, and sizes of type in points."""
