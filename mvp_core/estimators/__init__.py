"""From predictions to intervals and sets of classes, in the user's own tables and units."""
