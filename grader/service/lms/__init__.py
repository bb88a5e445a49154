"""Working inside an LMS, and getting scores out: to its gradebook, to webhooks and to files."""
