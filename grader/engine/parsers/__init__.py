"""Parsers that make one move at a time, so that a trace can be produced or checked."""
