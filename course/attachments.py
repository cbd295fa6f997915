"""Turn a student's file into text and pictures that are safe to show: scans, photographs, PDFs, documents."""

import io
import re
import zipfile
from collections.abc import Iterator
from html.parser import HTMLParser
from itertools import islice
from typing import NamedTuple

import pillow_heif
import pypdfium2
from PIL import Image, ImageOps, ImageSequence

MAX_PAGES, MAX_SIDE, MAX_LETTERS = 40, 1800, 100_000
FORMATS = ["PNG", "JPEG", "GIF", "WEBP", "TIFF", "BMP", "AVIF", "HEIF"]
pillow_heif.register_heif_opener()


class Preview(NamedTuple):
    """`pictures` are pairs of a suffix and bytes. `remark` says what could not be shown."""

    text: str = ""
    pictures: tuple[tuple[str, bytes], ...] = ()
    remark: str = ""


def _encoded(image: Image.Image) -> tuple[str, bytes]:
    """The picture upright, on white, and no larger than a screen needs."""
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith("I"):  # a scanner's 16 bits of grey
        image = image.convert("I").point(lambda value: value / 256).convert("L")
    image = image.convert("RGBA")
    image.thumbnail((MAX_SIDE, MAX_SIDE))
    paper = Image.new("RGB", image.size, "white")
    paper.paste(image, mask=image)
    paper.save(stream := io.BytesIO(), "JPEG", quality=85)
    return "jpg", stream.getvalue()


def _pages(data: bytes) -> Iterator[Image.Image]:
    if b"%PDF-" in data[:1024]:
        with pypdfium2.PdfDocument(data) as document:
            document.init_forms()
            for page in document:
                yield page.render(scale=MAX_SIDE / max(page.get_size())).to_pil().copy()
    else:
        with Image.open(io.BytesIO(data), formats=FORMATS) as image:
            yield from ImageSequence.Iterator(image) if image.format == "TIFF" else [image]


class _Words(HTMLParser):
    """The words, links and pictures of a platform's text entry, as Markdown."""

    text, hidden = "", False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        found, self.hidden = dict(attrs), tag in ("script", "style")
        if formula := found.get("data-equation-content"):  # Canvas's equation editor
            self.text += f"${formula}$"
        elif address := found.get({"img": "src", "a": "href"}.get(tag, "")):
            self.text += f" ![]({address}) " if tag == "img" else f" ({address}) "
        self.text += {"sup": "^", "sub": "_"}.get(
            tag, "\n\n" if re.fullmatch(r"p|br|div|li|tr|h\d", tag) else ""
        )

    def handle_endtag(self, tag: str) -> None:
        self.hidden = False

    def handle_data(self, data: str) -> None:
        self.text += "" if self.hidden else re.sub(r"\s+", " ", data)


def _words(html: str) -> str:
    (parser := _Words()).feed(html)
    return "\n".join(line.strip() for line in parser.text.splitlines()).strip()


def _document(data: bytes) -> Preview:
    """A document from Word or LibreOffice, which is a zip archive of XML and pictures."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        read = lambda name: archive.open(name).read(20 * 2**20)  # noqa: E731
        (body,) = {"word/document.xml", "content.xml"} & set(archive.namelist())
        text = _words(re.sub(r"<(w|text):p\b", "<p", read(body).decode()))
        media = [name for name in archive.namelist() if name.startswith(("word/media/", "Pictures/"))]
        shown = [preview(read(name), ".png").pictures for name in media[:MAX_PAGES]]
    remark = "Only its words and pictures are shown. Open the file for its formulas."
    return Preview(text[:MAX_LETTERS], sum(shown, ()), remark)


def _text(data: bytes, suffix: str) -> Preview:
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252")
    if "\0" in text:
        raise ValueError("not text")
    if not text.strip():
        return Preview(remark="It is empty.")
    if suffix in (".html", ".htm"):
        return Preview(_words(text))
    return Preview(text[:MAX_LETTERS], (), "Only its start is shown." if len(text) > MAX_LETTERS else "")


def preview(data: bytes, suffix: str) -> Preview:
    """What can be shown of a file. Its contents say what it is, where they can."""
    if suffix == ".svg":
        return Preview(pictures=(("svg", data),))  # as a picture, it can run no script
    pictures: list[tuple[str, bytes]] = []
    try:
        if suffix in (".docx", ".odt"):
            return _document(data)
        try:
            pictures.extend(_encoded(page) for page in islice(_pages(data), MAX_PAGES + 1))
        except Image.UnidentifiedImageError:
            return _text(data, suffix)
    except Exception:  # every format has its own ways to be damaged
        return Preview("", tuple(pictures), "This cannot be shown here. Open the file itself.")
    remark = f"Only its first {MAX_PAGES} pages are shown." if len(pictures) > MAX_PAGES else ""
    return Preview("", tuple(pictures[:MAX_PAGES]), remark)
