"""Results for people. This level holds the terminal's tables, and what plots and pages share."""
