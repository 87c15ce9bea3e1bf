"""Networks and demand by column, as the readers fill them. Objects are made only on request."""
