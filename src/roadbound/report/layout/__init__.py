"""Where things go in a drawing, for both the plots and the page."""
