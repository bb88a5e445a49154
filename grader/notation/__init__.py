"""Text and files to values, and values to text."""
