"""Release the book's problem sets, grade them, and return the marks. nbgrader runs the students' code.

The manual is docs/grading.md.
"""
