"""Turns bytes into text in whichever of the usual encodings they are."""

import codecs
import io
import re

_MARKED_ENCODINGS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}


class Decoder:
    """Decodes a file chunk by chunk, and ends every line with a line feed.

    Unmarked text is UTF-8, unless its first accents show it to be Windows-1252.
    """

    def __init__(self, start: bytes) -> None:
        self.encoding = _guess_encoding(start)
        self._decoder = codecs.getincrementaldecoder(self.encoding)()
        self._newlines = io.IncrementalNewlineDecoder(None, translate=True)
        self._undecided = self.encoding == "utf-8"

    def decode(self, chunk: bytes, final: bool) -> str:
        """Raises UnicodeDecodeError for text that is damaged or mixes encodings."""
        try:
            text = self._decoder.decode(chunk, final)
        except UnicodeDecodeError as error:
            if not self._undecided or _mostly_utf8(error.object):
                raise
            self.encoding = "cp1252"
            self._decoder = codecs.getincrementaldecoder(self.encoding)("replace")
            text = self._decoder.decode(error.object)
        self._undecided = self._undecided and text.isascii()
        text = self._newlines.decode(text, final).replace("\ufeff", "")
        # DOS marks the end of a file with Ctrl-Z.
        return text.rstrip("\x1a") + "\n" if final else text

    def garbled(self, text: str) -> re.Match[str] | None:
        """A run of accents that no Western language has: the sign of another code page."""
        return re.search(r"[^\0-\x7f\s]{4,}", text) if self.encoding == "cp1252" else None


def _guess_encoding(start: bytes) -> str:
    for marks, encoding in _MARKED_ENCODINGS.items():
        if start.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each Latin character.
    if re.match(rb"(?:[^\0]\0){2}", start):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){2}", start) else "utf-8"


def _mostly_utf8(data: bytes) -> bool:
    others = re.sub(r"[\0-\x7f]", "", data.decode(errors="replace"))
    return 2 * others.count("\ufffd") <= len(others)
