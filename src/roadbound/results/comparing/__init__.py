"""Results set side by side: scenarios, controls, and the cars of other simulators."""
