"""The pictures and sentences of the Sensitivity page."""
