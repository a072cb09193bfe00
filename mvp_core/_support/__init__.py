"""What the rest of the library leans on. None of it is statistics."""
