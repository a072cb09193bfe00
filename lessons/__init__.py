"""What is taught: the story, the walk-through, the adversary game and the presets."""
