"""What OpenStreetMap's tags mean, whichever format they come in."""
