"""From a junction's policy to its queues: what it is shown, and what is made of its answer."""
