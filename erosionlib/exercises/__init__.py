"""Self-checks for the coding exercises. Each chapter's are in the module ``chNN``."""

from .checking import Exercise, Mistake, Verdict, all_exercises, check

__all__ = ["Exercise", "Mistake", "Verdict", "all_exercises", "check"]
