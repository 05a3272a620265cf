"""Bytes to text, whichever editor or spreadsheet saved them."""

import codecs
import re
import unicodedata

from wattworth.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)

# Which of every four bytes are zero in mostly ASCII text.
_WIDE_ENCODINGS = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}

# Code pages with the letters of a language written in each. The first of equally good ones wins.
_POLISH = "ąćęłńóśźż"
_GERMAN = "äöüß"
_ALPHABETS = (
    ("cp1250", _POLISH + _GERMAN),
    ("cp1252", _GERMAN + "àâçéèêëîïôœùû"),
    ("cp1252", "áéíóúñüãõçâêôàèìò"),
    ("cp1252", "åäöæøéþðáíóúý"),
    ("cp1250", "áčďéěíňóřšťúůýžäôľĺŕ"),
    ("cp1250", "áéíóöőúüűăâîşţčćđšž"),
    ("iso8859-2", _POLISH),
    ("cp852", _POLISH),
    ("cp850", _GERMAN + "éèà"),
    ("mac-roman", _GERMAN + "éèà"),
)
_SYMBOL = re.compile(r"[€°§©®±×·µ–—„“”‘’«»…‰\xa0]|(?<![a-z])[kcdN]?m[²³]|(?<=CO)²|£(?![^\W\d])")
# Polish never has these before a vowel: such a word is Spanish, French or Danish in the wrong code page.
_NOT_POLISH = re.compile("[ćńśź][aeiouy]", re.IGNORECASE)
_HIGH_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 4096


def decode(data: bytes, *, name: str) -> str:
    """Return the text in `data`, with line feeds only and no byte-order mark. `name` is for messages."""
    encoding = _marked_encoding(data) or _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{name}: byte {error.start} is not valid {encoding.upper()}, so the file is damaged or cut "
                "short. Save or download it again."
            ) from None
        text = data.decode(_code_page(data), errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _CONTROL.search(text, 0, _SAMPLE) or "\x00" in text:
        raise InputError(f"{name} is not a text file. Save it as UTF-8 text.")
    text = unicodedata.normalize("NFC", text)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _marked_encoding(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 that have no byte-order mark by where their zero bytes fall."""
    head = data[:_SAMPLE]
    first, second, third, fourth = (head[i::4].count(0) * 8 > len(head) for i in range(4))
    return _WIDE_ENCODINGS.get((first, second, third, fourth))


def _code_page(data: bytes) -> str:
    """Choose the code page in which the words with high bytes read best as one language."""
    first_high = re.search(rb"[\x80-\xff]", data)
    start = max(0, first_high.start() - 20) if first_high else 0
    words = b" ".join(dict.fromkeys(_HIGH_WORD.findall(data, start, start + 64 * _SAMPLE)))[: 4 * _SAMPLE]
    scores = [_plausible_share(words.decode(page, errors="replace"), letters) for page, letters in _ALPHABETS]
    page = _ALPHABETS[scores.index(max(scores))][0]
    if max(scores) >= 0.6 or len(words) < 30:
        return page

    from charset_normalizer import from_bytes

    best = from_bytes(data[start : start + 16 * _SAMPLE]).best()
    return best.encoding if best else page


def _plausible_share(words: str, letters: str) -> float:
    """Return the share of non-ASCII characters that are the language's letters in words, or common signs."""
    in_word = re.compile(f"(?<=[^\\W\\d])[{letters}]|[{letters}](?=[^\\W\\d])", re.IGNORECASE)
    plausible = len(in_word.findall(words)) + len(_SYMBOL.findall(words)) - len(_NOT_POLISH.findall(words))
    return plausible / max(1, sum(not character.isascii() for character in words))
