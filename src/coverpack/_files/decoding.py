"""From bytes to text, whatever the encoding."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

from coverpack._files.errors import FileError, option, quote
from coverpack._files.options import Log
from coverpack._files.source import Source

# The mark of UTF-32 begins with that of UTF-16, so it goes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = "cp1252 cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp932 cp949 cp950 gb18030 cp850 mac_roman"
_SAMPLE = 2**16
_CHUNK = 2**20


def decode(source: Source, encoding: str | None, log: Log) -> str:
    """The text, with no byte-order mark and with "\\n" at the end of each line."""
    content = source.content
    text = content if isinstance(content, str) else _decode(content, encoding, source.name, log)
    # DOS programs end a file with Ctrl-Z, and some exports pad it with zeros.
    text = _tidied(text).rstrip("\x1a\0")
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise FileError("there is a zero byte: the file is damaged, or is not text", source.name, row)
    if not text or text.isspace():
        raise FileError("the file is empty", source.name)
    return text


def skim(head: Source, stream: IO[bytes], encoding: str | None) -> Iterator[str]:
    """A large file's text in pieces, good for counting lines and cells: what does not decode is replaced."""
    known = None if isinstance(head.content, str) else _known_encoding(head.content, encoding)
    decoder = codecs.getincrementaldecoder(known or "utf-8")("replace")
    stream.seek(0)
    while chunk := stream.read(_CHUNK):
        yield _tidied(decoder.decode(chunk))


def _tidied(text: str) -> str:
    text = text.replace("\ufeff", "")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _known_encoding(data: bytes, encoding: str | None) -> str | None:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    return marked or encoding or _unmarked_utf16(data)


def _decode(data: bytes, encoding: str | None, file: str, log: Log) -> str:
    known = _known_encoding(data, encoding)
    try:
        return data.decode(known or "utf-8")
    except UnicodeError as error:
        if not known and not _is_mostly_utf8(data):
            return _decode_legacy(data, file, log)
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"the text is not valid {known or 'utf-8'}: it is damaged or cut off, or mixes encodings"
        raise FileError(cause, file, row) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators have a zero as their high byte."""
    even, odd = data[0:2000:2], data[1:2000:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 3 and low.count(0) < len(low) / 10:
            return name
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= 2 * broken


def _decode_legacy(data: bytes, file: str, log: Log) -> str:
    """No file names its code page, so the guess comes with a sample by which to judge it."""
    if b"\0" in data.rstrip(b"\0"):
        raise FileError("cannot be read: it is neither text nor a workbook", file)
    first = next(re.finditer(rb"[\x80-\xff]", data)).start()
    start = data.rfind(b"\n", 0, first) + 1
    lines = data[start : start + _SAMPLE].splitlines()
    encoding = _code_page(b"\n".join(line for line in lines[: max(1, len(lines) - 1)] if not line.isascii()))
    try:
        text = data.decode(encoding)
    except UnicodeError:
        cause = f"the text is not UTF-8; name its encoding, as in {option('encoding', 'cp1250')}"
        raise FileError(cause, file) from None
    sample = re.search(r"[\w ]{0,20}[^\0-\x7f][\w ]{0,20}", text)
    log.warnings.append(
        f"{file}: not UTF-8, so read as {encoding}; if {quote(sample and sample[0].strip())} looks wrong, "
        f"use {option('encoding', 'NAME')}"
    )
    return text


def _code_page(sample: bytes) -> str:
    # A few accents among digits are too little for statistics, and are most often Western.
    western = sample.decode("cp1252", "replace")
    if not re.search(r"[^\0-\x7f]{4}|[^\0-\x7f\xc0-\xff\xa0€£¥°²µ®\xb4\u2013\u2014\u2018-\u201e]", western):
        return "cp1252"
    import charset_normalizer

    match = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES.split()).best()
    return match.encoding if match else "cp1252"
