"""Reading what is attached to a PDF."""

import zlib
from io import BytesIO

from pyhanko.pdf_utils.reader import PdfFileReader

MOST_MB = 200


class TooLargeError(Exception):
    pass


def attachment_of(pdf: bytes, name: str, most_mb: int = MOST_MB) -> bytes | None:
    root = PdfFileReader(BytesIO(pdf)).root
    names = (
        root["/Names"]["/EmbeddedFiles"]["/Names"] if "/Names" in root and "/EmbeddedFiles" in root["/Names"] else []
    )
    for index in range(1, len(names), 2):
        attachment = names[index].get_object()
        if attachment.get("/UF") == name:
            stream, most = attachment["/EF"]["/F"], most_mb * 2**20
            content: bytes = (
                zlib.decompressobj().decompress(stream.encoded_data, most + 1)
                if "/Filter" in stream
                else stream.encoded_data
            )
            if len(content) > most:
                raise TooLargeError
            return content
    return None
