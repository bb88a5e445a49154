"""The LTI endpoints, and the pages on which an LMS is set up and watched."""
