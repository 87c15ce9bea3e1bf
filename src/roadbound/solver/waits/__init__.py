"""The longest wait at each queue, from the traffic that can reach it and the service it gets."""
