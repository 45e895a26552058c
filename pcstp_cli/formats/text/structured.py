"""JSON and XML, within the limits that hold for all input."""

import json
import re
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from pcstp_cli.formats.text.names import quoted
from pcstp_cli.formats.text.source import FileError, Source

MAX_DEPTH = 100
MAX_ELEMENTS = 5_000_000


@dataclass(slots=True)
class Element:
    """An XML element. Its tag has no namespace."""

    tag: str
    line: int
    attributes: dict[str, str]
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]


def load_json(source: Source, text: str | None = None) -> Any:
    """The value of the whole file, or of its `text` if that has been read."""
    text = "".join(block.text for block in source.blocks()) if text is None else text
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cause = "several results; keep one" if error.msg == "Extra data" else error.msg.lower()
        line = source.head.line + error.lineno - 1
        raise source.error(f"not one JSON value: {cause}", line) from None
    except (RecursionError, ValueError):
        raise source.error("the JSON is too deeply nested, or has too long a number") from None


def unknown_json(source: Source, data: object, expected: str) -> FileError:
    keys = ", ".join(map(quoted, list(data)[:4])) if isinstance(data, dict) else ""
    what = f"JSON of a kind that is not read{f' (it has {keys})' if keys else ''}"
    return source.error(f"this is {what}; expected {expected}")


def load_xml(source: Source, text: str | None = None) -> Element:
    """The root element. A document type is refused, so no entity is ever expanded or fetched."""
    text = "".join(block.text for block in source.blocks()) if text is None else text
    parser, count = expat.ParserCreate(), 0
    skipped = source.head.line - 1 + text[: len(text) - len(text.lstrip())].count("\n")
    path: list[tuple[Element, list[str]]] = [(Element("", 0, {}), [])]

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        element = Element(tag.rpartition(":")[2], skipped + parser.CurrentLineNumber, attributes)
        if len(path) > MAX_DEPTH or (count := count + 1) > MAX_ELEMENTS:
            raise source.error("the XML is too deeply nested, or too long", element.line)
        path[-1][0].children.append(element)
        path.append((element, []))

    def end(_tag: str) -> None:
        element, pieces = path.pop()
        element.text = "".join(pieces).strip()

    def refuse(name: str, *_: object) -> None:
        cause = f"this is XML with a DOCTYPE ({quoted(name)}), which is not read"
        raise source.error(cause, skipped + parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda piece: path[-1][1].append(piece)
    parser.StartDoctypeDeclHandler = refuse
    try:
        # The text is decoded already, whatever its declaration says.
        parser.Parse(re.sub(r"^<\?xml[^>\n]*>", "", text.lstrip()), True)
    except expat.ExpatError as error:
        cause = f"the XML is not well formed: {expat.ErrorString(error.code)}"
        raise source.error(cause, skipped + error.lineno) from None
    return path[0][0].children[0]
