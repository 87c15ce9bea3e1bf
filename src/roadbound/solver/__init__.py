"""From traffic to bounds, by network calculus on arrays. Start reading at ``solve``."""
