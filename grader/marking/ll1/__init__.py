"""Marking LL(1) tables."""
