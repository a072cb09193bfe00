"""The pictures and tables of the Compare page."""
