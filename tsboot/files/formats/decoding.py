"""Turn text in any usual encoding, with any line ends, into UTF-8 with line feeds."""

import codecs
import re

from ...errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LEGACY = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "cp949", "gb18030"]
_SAMPLE = 2**16
_LARGE = 2**23
_MOST_CONTROLS = 20  # control characters in the sample; text may have a few strays
_UTF16_ZEROS = 0.3  # of the bytes; ASCII in UTF-16 has 0.5


def to_utf8(data: bytes, encoding: str | None, notes: list[str]) -> tuple[bytes, str]:
    """The text, and the name of the encoding that it had."""
    is_checked = not encoding
    encoding = encoding or _detect(data, notes)
    if not (encoding == "utf-8" and (is_checked or data.isascii())):
        try:
            data = data.decode(encoding).encode()
        except (LookupError, ValueError) as error:
            raise InputError(
                f"The file cannot be read as {encoding!r} ({error}). "
                "Name its encoding with --encoding (encoding=), such as utf-8, utf-16 or cp1252."
            ) from None
    if codecs.BOM_UTF8[0] in data:  # One byte is found far sooner than three.
        data = data.replace(codecs.BOM_UTF8, b"")
    data = data.rstrip(b"\0\x1a")  # padding and the DOS end-of-file mark
    if b"\0" in data or len(re.findall(rb"[\x01-\x08\x0e-\x1a]", data[:_SAMPLE])) > _MOST_CONTROLS:
        raise InputError(
            "The file is binary or damaged: it is neither text nor in a format that tsboot reads. "
            "If it is text, name its encoding with --encoding (encoding=)."
        )
    # pandas reads CR LF as it is, and rewriting a large file would take as long as parsing it.
    if len(data) < _LARGE or re.search(rb"\r[^\n]", data[:_SAMPLE]):
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, encoding


def _detect(data: bytes, notes: list[str]) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > _UTF16_ZEROS * len(head):
            return encoding
    if (fault := _first_fault(data)) is not None:
        start = data.rfind(b"\n", 0, fault) + 1
        encoding = _legacy(data[start : start + _SAMPLE], data)
        notes.append(
            f"The file is not UTF-8 and was read as {encoding}. If names look wrong, use --encoding."
        )
        return encoding
    return "utf-8"


def _first_fault(data: bytes) -> int | None:
    """Where the bytes stop being UTF-8. Pieces stay in the cache, and most are plain ASCII."""
    if data.isascii():
        return None
    start = 0
    while start < len(data):
        end = start + _SAMPLE
        try:
            start += codecs.utf_8_decode(data[start:end], "strict", end >= len(data))[1]
        except UnicodeDecodeError as error:
            return start + error.start
    return None


def _legacy(sample: bytes, data: bytes) -> str:
    # A few accents among digits are too little for statistics, and are nearly always Western.
    if re.search(rb"[\x80-\xff]{3}|([\x81-\x9f].){2}", sample):
        import charset_normalizer

        lines = [line for line in sample.splitlines()[:-1] or [sample] if not line.isascii()]
        if best := charset_normalizer.from_bytes(b"\n".join(lines), cp_isolation=_LEGACY).best():
            return best.encoding
    return "latin-1" if any(byte in data for byte in b"\x81\x8d\x8f\x90\x9d") else "cp1252"
