"""The pictures of Be the adversary."""
