"""Marks operator-precedence tables and traces."""
