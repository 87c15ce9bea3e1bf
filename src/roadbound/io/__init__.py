"""Files in and out. This level holds the entry points, and what every reader and writer shares."""
