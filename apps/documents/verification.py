"""Checking a signed PDF: the signature covers all of it, and its figures follow from its inputs."""

import json
import math
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

from asn1crypto import x509
from django.utils.translation import gettext
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator import ValidationContext

from apps.calculation.notes import CalculationError
from apps.calculation.registry import find_calculator
from apps.documents.attachments import MOST_MB, TooLargeError, attachment_of
from apps.documents.issuing import CONTENT_FORMAT, CONTENT_NAME

# Floating-point results may differ in their last digits between machines. Money is compared as text.
FLOAT_TOLERANCE = 1e-9


@dataclass
class Verdict:
    faults: list[str] = field(default_factory=list)
    signer: str = ""
    trusted: bool = False
    document: str = ""
    has_figures: bool = True


def verify_pdf(pdf: bytes, trust: list[x509.Certificate], most_inputs_mb: int = MOST_MB) -> Verdict:
    verdict = Verdict()
    try:
        reader = PdfFileReader(BytesIO(pdf))
        _check_signature(reader, trust, verdict)
        content = None if verdict.faults else json.loads(attachment_of(pdf, CONTENT_NAME, most_inputs_mb) or "null")
    except TooLargeError:
        return Verdict(
            [gettext("Its inputs are over %(size)d MB, too large to recompute here.") % {"size": most_inputs_mb}]
        )
    except Exception:  # a damaged PDF fails its parser in any way at all
        return Verdict([gettext("The file is not a PDF, or is damaged.")])
    if not verdict.faults:
        _recompute(content, verdict)
    return verdict


def _check_signature(reader: PdfFileReader, trust: list[x509.Certificate], verdict: Verdict) -> None:
    if not reader.embedded_regular_signatures:
        verdict.faults.append(gettext("The file is not signed."))
        return
    # The first one is the issuer's. Anything added after it, another signature included, is a change.
    status = validate_pdf_signature(
        reader.embedded_regular_signatures[0],
        ValidationContext(trust_roots=trust, allow_fetching=False),
        key_usage_settings=KeyUsageConstraints(key_usage={"digital_signature", "non_repudiation"}),
        skip_diff=True,
    )
    verdict.signer = status.signing_cert.subject.human_friendly
    verdict.trusted = bool(trust) and status.trusted
    if not (status.intact and status.valid):
        verdict.faults.append(gettext("The signature does not match: the file was changed after signing."))
    elif status.coverage != SignatureCoverageLevel.ENTIRE_FILE:
        verdict.faults.append(
            gettext("The signature does not cover the whole file: something was added after signing.")
        )
    elif trust and not status.trusted:
        verdict.faults.append(gettext("The given certificate does not vouch for the signer."))


def _recompute(content: Any, verdict: Verdict) -> None:
    try:
        if content["format"] > CONTENT_FORMAT:
            raise LookupError
        verdict.document = f"{content['kind']} {content['number']}"
        if content["calculator"] is None:
            verdict.has_figures = False
            return
        result = find_calculator(content["calculator"], content["version"]).run(content["input"])
        difference = first_difference(content["result"], result.model_dump(mode="json"))
    except (LookupError, TypeError, ArithmeticError, ValueError, CalculationError):
        verdict.faults.append(gettext("The file has no inputs that this version can recompute."))
        return
    if difference is not None:
        verdict.faults.append(
            gettext("The figures do not follow from the inputs: see %(path)s.") % {"path": difference}
        )


def first_difference(stated: Any, computed: Any, path: str = "result") -> str | None:
    if isinstance(stated, list) and isinstance(computed, list):
        stated, computed = dict(enumerate(stated)), dict(enumerate(computed))
    if isinstance(stated, dict) and isinstance(computed, dict):
        if stated.keys() != computed.keys():
            return path
        return next(
            filter(None, (first_difference(stated[key], computed[key], f"{path}/{key}") for key in stated)), None
        )
    if isinstance(computed, float) and isinstance(stated, int | float):
        return None if math.isclose(stated, computed, rel_tol=FLOAT_TOLERANCE, abs_tol=1e-12) else path
    return None if stated == computed else path
