"""Explore or Learn as one file, whose knobs move over pictures that were computed beforehand."""
