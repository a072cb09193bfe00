"""What is taught: the talk, Learn, the adversary game and the presets."""
