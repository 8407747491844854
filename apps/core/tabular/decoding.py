"""Finding a text file's encoding from its bytes."""

import codecs
import re

from django.utils.translation import gettext

from apps.core.tabular.cells import TableError, not_a_table

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# In order of preference, when the text reads equally well in several.
CODE_PAGES = ["cp1251", "cp866", "koi8-r"]
COMMON_LETTERS = "оеаинтсрвлкмдпуі"
RARE_LETTERS = "яыьгзбчйхжшюцщэфъёїєґ"
EXPECTED_SIGNS = "№«»°–—’“”·\u00a0│─┼═║"


def _likeness(text: str) -> float:
    """How much this reads like Russian or Ukrainian."""
    weights = {**dict.fromkeys(COMMON_LETTERS, 2), **dict.fromkeys(RARE_LETTERS + EXPECTED_SIGNS, 1)}
    letters = sum(weights.get(char, -3) for char in text.lower() if not char.isascii())
    return letters - 4 * len(re.findall(r"[а-я][А-Я]", text))


def detect_encoding(sample: bytes) -> str:
    """`sample` starts where the file does, and holds its first bytes beyond ASCII if it has any."""
    for mark, encoding in MARKS:
        if sample.startswith(mark):
            return encoding
    head = sample[:2000]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if len(head) > 3 and sum(byte in (0, 4) for byte in high_bytes) > 0.8 * len(high_bytes):
            return encoding
    if b"\0" in head:
        raise not_a_table()

    as_utf8 = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    broken = as_utf8.count("\ufffd")
    # A damaged UTF-8 file must fail as one, not pass as a code page's nonsense.
    if not broken or len(re.findall(r"[À-ÿЀ-ӿ]", as_utf8)) > broken:
        return "utf-8"
    wordy = b" ".join(re.findall(rb"[\x80-\xff]+", sample)[:5000])
    best = max(CODE_PAGES, key=lambda page: _likeness(wordy.decode(page, "replace")))
    text = sample.decode(best, "replace")
    # Western accents come out as Cyrillic letters inside Latin words.
    only_within_latin = re.search(r"[A-Za-z][Ѐ-ӿ]+[a-z]", text) and not re.search(r"[Ѐ-ӿ]{3}", text)
    if only_within_latin or _likeness(wordy.decode(best, "replace")) < 0:
        raise TableError(gettext("The file's encoding is not clear. Save it again as UTF-8, or choose its encoding."))
    return best
