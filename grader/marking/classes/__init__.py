"""Marking a classification, and the conflicts that justify it."""
