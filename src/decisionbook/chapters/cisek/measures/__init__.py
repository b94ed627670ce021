"""What is measured on the model: on single trials, in timed tasks, and over its parameters."""
