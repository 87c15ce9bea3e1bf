"""What signals do to traffic beyond delaying it: platoons, whole cycles, phases and offsets."""
