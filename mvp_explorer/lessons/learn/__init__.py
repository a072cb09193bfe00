"""What Learn computes. All of it is about made-up deliveries and their forecast times."""
