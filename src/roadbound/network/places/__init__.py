"""How users name places, and how results name them back."""
