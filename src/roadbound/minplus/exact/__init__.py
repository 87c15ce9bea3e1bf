"""The exact arithmetic behind ``Curve``: rational numbers, pieces and periodic functions."""
