"""Sizes past which a file is refused before it can exhaust memory or time."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

MB = 2**20

FILE_MB = 200
# These are held in memory whole: an XLS file or a workbook's shared strings, and HTML or XML.
WHOLE_FILE_MB = 40
MARKUP_MB = 10
UNPACKED_MB = 250
# XML tags of a workbook outside its rows: styles, merged cells, or one endless row.
LOOSE_TAGS = 300_000
ARCHIVE_MEMBERS = 2000
SHEETS = 100
ROWS = 100_000
# Weather and readings.
SERIES_ROWS = 500_000
ARCHIVE_ROWS = 2_000_000
# With titles, totals and blank lines.
LINES = 4_200_000
COLUMNS = 500
CELL_CHARS = 2000
LINE_CHARS = 20_000
# Where a header must be found, and how much that is not data may follow a table.
TITLE_ROWS = 300
ERRORS = 100
WARNINGS = 200


def check_size(size: int, most_mb: int) -> None:
    if size > most_mb * MB:
        raise ValidationError(gettext("The file is too large: the limit is %(limit)d MB.") % {"limit": most_mb})
