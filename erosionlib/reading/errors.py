"""The error that every part of the reader raises."""


class NetworkFileError(ValueError):
    """A network file is broken, ambiguous or too large.

    Attributes
    ----------
    cause
        What is wrong, with the number of the line where there is one.
    fix
        What to do about it: often an argument of `read_network`, such as ``header=True``.
    """

    def __init__(self, cause: str, fix: str = "") -> None:
        super().__init__(cause, fix)
        self.cause = cause
        self.fix = fix

    def __str__(self) -> str:
        return f"{self.cause}. {self.fix}." if self.fix else f"{self.cause}."


def quote(*texts: object) -> str:
    """Show pieces of a file in a message: on one line, short, and with control characters escaped."""
    shown = [repr(text if len(text) <= 40 else text[:37] + "...") for text in map(str, texts[:8])]
    return ", ".join(shown) + (", ..." if len(texts) > 8 else "")
