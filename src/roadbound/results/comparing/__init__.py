"""What scenarios are judged by, and the verdict in words."""
