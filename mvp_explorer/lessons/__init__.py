"""What is taught: the talk, the walk-through, the adversary game and the presets."""
