"""TOML documents as people save them: any usual encoding, any line ends."""

import codecs
import re
import tomllib
from typing import Any

from .errors import ShellError

MAX_FILE_BYTES = 1_000_000
_MAX_DOTS = 32  # tomllib takes time and memory quadratic in the parts of a dotted key
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What a line that does not parse was likely meant to be. Straight-quoted text is blanked first.
_ADVICE = (
    (
        "[\u2018\u2019\u201c\u201d\u201e\u00ab\u00bb]",
        'replace the curly quotes by straight ones (")',
    ),
    (r"=\s*[-+]?(\d+),(\d+)", "a decimal comma? Write {0}.{1}"),
    ("[\u2212\u2013\u2014]", "replace the typeset dash by a plain minus (-)"),
    ("[\u00a0\u2009\u202f\u200b]", "replace the no-break or thin space by a plain one"),
    (r"[=\[,]\s*-?\.(\d+)", "a number needs a digit before its point: 0.{0}"),
    (r"[=\[,]\s*-?(\d+)\.(?!\d)", "a number needs a digit after its point: {0}.0"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true and false in small letters"),
    (r"=\s*(#[0-9a-fA-F]{3,6})\b", 'a colour needs quotes: "{0}"'),
    (r"=\s*(?!true|false|inf|nan)([^\W\d][^,}#]*?)\s*(?:[,}#]|$)", 'text needs quotes: "{0}"'),
    (r"=\s*([\d.]+\s*[*/^][^,}#]*?)\s*(?:[,}#]|$)", 'a formula needs quotes: "{0}"'),
    (r"^\s*(\w+)\s*:", "write {0} = ..., with an equals sign"),
)


def parse_toml(data: bytes | str) -> dict[str, Any]:
    """The tables of a document. Errors give the line; the caller adds the file's name."""
    if len(data) > MAX_FILE_BYTES:
        raise ShellError(f"the file is larger than the limit of {MAX_FILE_BYTES:,} bytes")
    text = data if isinstance(data, str) else decoded(data)
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if re.search(rf"""(\.[ \t]*([\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*){{{_MAX_DOTS}}}""", text):
        raise ShellError(f"a key has more than {_MAX_DOTS} dotted parts")
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ShellError(_explain(str(error), text)) from None
    except RecursionError:
        raise ShellError("lists or tables are nested too deeply") from None
    except ValueError:
        raise ShellError("a number has too many digits") from None
    return document


def decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and len(data) > 1 and 0 in data[:2]:  # UTF-16 without its mark
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ShellError(
            f"line {line}: this is not {encoding.upper()} text; save the file as UTF-8"
        ) from None


def _explain(message: str, text: str) -> str:
    lines = text.rstrip("\n").split("\n")
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", message)
    if place is None:
        return message
    row = min(int(place[1] or len(lines)), len(lines))
    line, problem = lines[row - 1].strip()[:400], message[: place.start()][:200]
    bare = re.sub(r'"[^"]*"', '""', line)
    for sign, advice in _ADVICE:
        if found := re.search(sign, bare):
            problem = advice.format(*found.groups())
            break
    shown = "".join(c if c.isprintable() else " " for c in line[:80])
    return f"line {row}: {problem[:1].lower()}{problem[1:]} (in: {shown})"
