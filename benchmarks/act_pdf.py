"""One act from its stored document to its stored, signed file."""

import json
from io import BytesIO
from pathlib import Path

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation

from benchmarks.harness import Result, compare, start_portal

ACTS = 41
BASELINE = "WeasyPrint and pyHanko alone, on the same finished page and attachment, with fonts and key loaded once"


def run(folder: Path) -> Result:
    start_portal(folder, on_servers=True)
    import weasyprint
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    from apps.billing.act_document import ACT
    from apps.billing.models import Act
    from apps.documents import issuing, keys
    from benchmarks.city.building import build
    from benchmarks.city.registers import City

    build(City(ACTS + 1, houses=1, months=1))
    first, *documents = (act.document for act in Act.objects.select_related("document"))
    issuing.ensure_signed(first, ACT)
    key, fonts = keys.current_key(""), weasyprint.text.fonts.FontConfiguration()
    with translation.override("ru"):
        context = {
            "key": key,
            "frame": issuing.PDF_FRAME,
            **issuing.confirmation(first),
            **ACT.full_context(first.content),
        }
        html, attached = render_to_string(ACT.template, context), json.dumps(first.content, ensure_ascii=False).encode()
    css = (settings.ASSETS_DIR / "templates/documents/print.css").read_text(encoding="utf-8")
    style = weasyprint.CSS(
        string=css.replace("font:Roboto", f"{settings.FONTS_DIR.as_uri()}/Roboto"), font_config=fonts
    )
    signer = signers.SimpleSigner.load_pkcs12_data(key.bundle, other_certs=[])

    def bare() -> None:
        attachment = weasyprint.Attachment(file_obj=BytesIO(attached), name="inputs.json", relationship="Data")
        pdf = weasyprint.HTML(string=html).write_pdf(
            stylesheets=[style], font_config=fonts, pdf_variant="pdf/a-3b", attachments=[attachment]
        )
        about = signers.PdfSignatureMetadata(field_name="Supplier", subfilter=fields.SigSeedSubFilter.PADES)
        signers.sign_pdf(IncrementalPdfFileWriter(BytesIO(pdf)), about, signer=signer)

    return compare(lambda: issuing.ensure_signed(documents.pop(), ACT), bare, BASELINE, ACTS)
