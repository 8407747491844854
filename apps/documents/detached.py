"""A second, detached signature by the supplier's own program, for the algorithms that national law wants."""

import logging
import shlex
import subprocess

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext

TIMEOUT_S = 60

logger = logging.getLogger(__name__)


def detached_signature(pdf: bytes) -> bytes | None:
    """The command reads the PDF on its standard input, and writes a DER or PEM CMS signature. No shell runs it."""
    if not settings.DETACHED_SIGNER:
        return None
    from asn1crypto import cms, pem

    try:
        done = subprocess.run(
            shlex.split(settings.DETACHED_SIGNER), input=pdf, capture_output=True, timeout=TIMEOUT_S, check=True
        )
        signature: bytes = pem.unarmor(done.stdout)[2] if pem.detect(done.stdout) else done.stdout
        parsed = cms.ContentInfo.load(signature)
        if parsed["content_type"].native != "signed_data" or not len(parsed["content"]["signer_infos"]):
            raise ValueError("not a CMS signature")
    except (OSError, ValueError, TypeError, subprocess.SubprocessError) as error:
        logger.error("The external signer failed: %s %s", error, getattr(error, "stderr", ""))
        raise ValidationError(
            gettext("The external signing program failed. The server's log has its message.")
        ) from error
    return signature
