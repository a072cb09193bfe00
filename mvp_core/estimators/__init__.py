"""From predictions to intervals in the user's own tables and units."""
