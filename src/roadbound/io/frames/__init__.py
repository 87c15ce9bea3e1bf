"""pandas and GeoPandas tables in, and graphs for OSMnx out. None of the three is imported here."""
