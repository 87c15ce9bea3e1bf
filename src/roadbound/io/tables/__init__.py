"""Readers of tables: demand, counts and detector data."""
