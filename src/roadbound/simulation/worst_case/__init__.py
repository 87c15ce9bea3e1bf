"""The search for the departures and signal offsets that make a trip take longest."""
