"""Takes the place of ``IPython`` and ``IPython.display``, for code that only shows things."""

from .output import display, words

__all__ = ["HTML", "Latex", "Markdown", "Math", "display", "get_ipython"]
__path__: list[str] = []


def get_ipython() -> None:
    """There is no IPython shell."""


class Markdown:
    """Shown as the text that it is written in."""

    def __init__(self, data: str) -> None:
        self.data = data

    def __repr__(self) -> str:
        return self.data


class HTML(Markdown):
    """Shown as the text that it holds."""

    def __repr__(self) -> str:
        return words(self.data)


Latex = Math = Markdown
