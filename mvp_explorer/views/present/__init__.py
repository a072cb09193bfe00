"""Draws the talk's scenes: as HTML, in the app and as a file, and as PowerPoint slides."""
