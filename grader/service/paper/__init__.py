"""Paper exams: different worksheets of equal difficulty, each with its answer key."""
