"""The colours that no method has."""

TEXT = "#1c2430"  # the browser swaps it for the theme's text colour
GREY = "#808a96"
UNDER = "#dc3220"  # too few covered
OVER = "#7b8fad"  # more than needed
