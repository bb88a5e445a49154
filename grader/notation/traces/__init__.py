"""Reads and writes the traces of parsers: one line for each move."""
