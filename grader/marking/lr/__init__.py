"""Marks LR parse tables, whatever the student called the states."""
