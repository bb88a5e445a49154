"""Marks collections of item sets, whatever the student called the states."""
