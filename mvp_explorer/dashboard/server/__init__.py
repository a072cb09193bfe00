"""What the server does beside drawing pages: routes, each visitor’s state and background jobs."""
