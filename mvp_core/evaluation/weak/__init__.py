"""The search for groups that nobody named, in which sets miss too often."""
