"""Marking students' copies of the lessons."""
