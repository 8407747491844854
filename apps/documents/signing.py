"""PAdES signatures."""

from functools import lru_cache
from io import BytesIO

from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers

from apps.documents.keys import SigningKey


@lru_cache(maxsize=1)
def _signer(bundle: bytes) -> signers.SimpleSigner:
    return signers.SimpleSigner.load_pkcs12_data(bundle, other_certs=[])  # type: ignore[no-any-return]


def sign_pdf(pdf: bytes, key: SigningKey) -> bytes:
    about = signers.PdfSignatureMetadata(
        field_name="Supplier",
        subfilter=fields.SigSeedSubFilter.PADES,
        reason="Signed with a self-signed key" if key.self_signed else None,
    )
    signed = BytesIO()
    signers.sign_pdf(IncrementalPdfFileWriter(BytesIO(pdf)), about, signer=_signer(key.bundle), output=signed)
    return signed.getvalue()
