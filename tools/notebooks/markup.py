"""Read the ``{question}`` and ``{answer}`` blocks of a page. docs/questions.md describes them."""

import math
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

BLOCK = re.compile(
    r"^(?P<indent>[ \t]*)(?P<fence>`{3,}|:{3,})\{(?P<name>question|answer)\}[ \t]*(?P<id>.*?)[ \t]*\n"
    r"(?P<body>[\s\S]*?)^[ \t]*(?P=fence)[ \t]*$",
    re.MULTILINE,
)
DIVIDER = "---answer"
CHOICE = re.compile(r"[-*] \[([ xX])\] +")
MISTAKE = re.compile(r"[-*] `([^`]+)`: *")
OPTION = re.compile(r":([\w-]+):[ \t]*(.*?)[ \t]*(?:\n|$)")
TOLERANCE = 0.01
LETTERS = "abcdefghijklmnopqrstuvwxyz"


@dataclass(frozen=True)
class Choice:
    """One answer on offer, and what to say to a reader who picks it."""

    text: str
    reply: str
    right: bool

    def lead(self, letter: str) -> str:
        """What goes before the reply, where all the replies are listed together."""
        return f"{'Why' if self.right else 'Not'} ({letter}):"


@dataclass(frozen=True)
class Question:
    """A question to answer before reading on. With no choices, it takes free text."""

    id: str
    prompt: str
    choices: list[Choice]
    explanation: str


@dataclass(frozen=True)
class Answer:
    """A box for a number. ``value`` is a Python expression, or None where solutions are hidden."""

    id: str
    exercise: str
    label: str
    value: str | None
    tolerance: float
    mistakes: list[tuple[str, str]]
    """The expression of each likely mistake, and the reply to it."""

    @property
    def expressions(self) -> list[str]:
        """The value, and then the mistakes."""
        return [self.value, *(expression for expression, _ in self.mistakes)] if self.value else []


def _split(text: str, marker: re.Pattern[str]) -> tuple[str, list[tuple[str, str]], str]:
    """The text before a list, the mark and the text of each item, and the text after it."""
    before: list[str] = []
    items: list[tuple[str, list[str]]] = []
    after: list[str] = []
    for line in text.splitlines():
        if item := marker.match(line):
            if after:
                raise ValueError(f"{after[0][:40]!r} interrupts the list. Indent a reply by two spaces.")
            items.append((item[1], [line[item.end() :]]))
        elif not items:
            before.append(line)
        elif not after and (not line.strip() or line[0] == " " or items[-1][1][-1].strip()):
            items[-1][1].append(line.removeprefix("  "))
        else:
            after.append(line)
    return "\n".join(before).strip(), [(m, "\n".join(t).strip()) for m, t in items], "\n".join(after).strip()


def _question(name: str, body: str) -> Question:
    body, *rest = re.split(rf"^{re.escape(DIVIDER)}[ \t]*$", body, maxsplit=1, flags=re.MULTILINE)
    prompt, items, explanation = _split(body, CHOICE)
    explanation = "\n\n".join([explanation, *rest]).strip()
    choices = []
    for mark, item in items:
        text, *reply = re.split(r"\n\s*\n", item, maxsplit=1)
        choices.append(Choice(" ".join(text.split()), "".join(reply), mark != " "))
    if not prompt:
        raise ValueError("it asks nothing. Start with the question.")
    if choices and (right := sum(choice.right for choice in choices)) != 1:
        raise ValueError(f"{right} choices are marked [x]. Mark exactly one.")
    if choices and len({choice.text for choice in choices}) < max(len(choices), 2):
        raise ValueError("it needs at least two choices, all different.")
    if not explanation:
        raise ValueError(f"it has no explanation. Write one after the choices, or after a line {DIVIDER}.")
    return Question(name, prompt, choices, explanation)


def _answer(name: str, body: str) -> Answer:
    options = {}
    while option := OPTION.match(body):
        options[option[1]], body = option[2], body[option.end() :]
    if unknown := sorted(set(options) - {"exercise", "value", "tolerance", "unchecked"}):
        raise ValueError(f":{unknown[0]}: is not an option. Use :exercise:, :value: and :tolerance:.")
    for needed in ["exercise"] if "unchecked" in options else ["exercise", "value"]:
        if not options.get(needed):
            raise ValueError(f"it needs :{needed}:, on the lines that follow its id.")
    try:
        tolerance = float(options.get("tolerance", TOLERANCE))
    except ValueError:
        tolerance = math.nan
    if not 0 <= tolerance < 1:
        raise ValueError(f":tolerance: is {options['tolerance']!r}. Give a fraction below 1, such as 0.05.")
    label, mistakes, after = _split(body, MISTAKE)
    if not label or after or re.search(r"\n\s*\n|^[-*] ", label, re.MULTILINE):
        raise ValueError("write a label of one paragraph, then only items such as: - `3 / 4`: The reply.")
    if not all(reply for _, reply in mistakes):
        raise ValueError("a likely mistake has no reply. Write one after the colon.")
    label = " ".join(label.split())
    return Answer(name, options["exercise"], label, options.get("value"), tolerance, mistakes)


def parse(kind: str, name: str, body: str) -> Question | Answer:
    """Read one block, given its directive, its id and the lines between its fences."""
    try:
        if not re.fullmatch(rf"{kind[0]}(-[A-Za-z0-9]+)+", name):
            raise ValueError(f"give it an id of letters, digits and hyphens that starts with {kind[0]}-.")
        return (_question if kind == "question" else _answer)(name, textwrap.dedent(body).strip("\n"))
    except ValueError as error:
        raise ValueError(f"{{{kind}}} {name}: {error}") from None


def blocks(text: str) -> Iterator[Question | Answer]:
    """The questions and answer boxes in some Markdown, in order."""
    for block in BLOCK.finditer(text):
        yield parse(block["name"], block["id"], block["body"])


def answers(text: str) -> list[Answer]:
    """The answer boxes in some Markdown."""
    return [block for block in blocks(text) if isinstance(block, Answer)]


def without_values(text: str) -> str:
    """Leave each answer box its label, and nothing that tells the number."""

    def strip(block: re.Match[str]) -> str:
        box = parse(block["name"], block["id"], block["body"])
        if isinstance(box, Question):
            return block[0]
        lines = [f"{block['fence']}{{answer}} {box.id}", f":exercise: {box.exercise}", ":unchecked:"]
        return textwrap.indent("\n".join([*lines, box.label, block["fence"]]), block["indent"])

    return BLOCK.sub(strip, text)
