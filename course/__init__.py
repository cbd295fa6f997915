"""Release and grade the book's problem sets: a thin layer over nbgrader.

The manual is the appendix "For instructors". Only `course.notebooks` works without nbgrader.
"""
