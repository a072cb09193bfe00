"""What a method's sets achieved, and where they fall short."""
