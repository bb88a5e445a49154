"""Marking FIRST and FOLLOW sets."""
