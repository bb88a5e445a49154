"""Marks the trace of a parser, judging each line from the student's own previous one."""
