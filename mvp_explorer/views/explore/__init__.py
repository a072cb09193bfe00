"""The pictures and sentences of the Explore page."""
