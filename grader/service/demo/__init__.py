"""A made-up course, for trying Parsegrade out."""
