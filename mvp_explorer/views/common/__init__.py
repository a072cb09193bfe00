"""What all pages share: markup, the style of plots, number formats and page blocks."""
