"""Pages for anyone who holds a document: confirming a printed one by its code, and checking a file."""

import hashlib
from threading import Lock
from typing import Any

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.access import public
from apps.core.pages import posted
from apps.core.tabular import limits
from apps.core.throttle import posts_limited_as
from apps.documents.issuing import DOCUMENT_TYPES, REPLACEMENT_CHECKS
from apps.documents.models import SignedFile

MOST_FILE_MB = 30
# Anyone can sign a file of their own, so what another's inputs can cost this server is kept small.
MOST_FOREIGN_INPUTS_MB = 1

_checking = Lock()


class VerifyForm(forms.Form):
    file = forms.FileField(label=_("Signed PDF"), help_text=_("Up to 30 MB. The file is not kept."))

    def clean_file(self) -> bytes:
        limits.check_size(self.cleaned_data["file"].size, MOST_FILE_MB)
        return bytes(self.cleaned_data["file"].read())


def _described(signed: SignedFile) -> dict[str, Any]:
    """Nothing of what the document says."""
    document = signed.document
    return {
        "signed": signed,
        "title": DOCUMENT_TYPES[document.kind].label,
        "number": document.number,
        "issued_on": timezone.localdate(document.issued_at),
        "is_replaced": any(check(document) for check in REPLACEMENT_CHECKS),
    }


@public
def confirm(request: HttpRequest, code: str) -> HttpResponse:
    signed = (
        SignedFile.objects.filter(document__code=code).select_related("document").defer("document__content").first()
    )
    return render(
        request, "documents/confirm.html", {"issued": signed and _described(signed)}, status=200 if signed else 404
    )


@public
def detached(_request: HttpRequest, code: str) -> FileResponse:
    signed = get_object_or_404(SignedFile.objects.exclude(detached=""), document__code=code)
    return FileResponse(signed.detached.open("rb"), as_attachment=True, filename=f"{signed.document}.pdf.p7s")


@public
@posts_limited_as("verify")
def verify(request: HttpRequest) -> HttpResponse:
    form = VerifyForm(posted(request), request.FILES or None)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        from apps.documents.attachments import MOST_MB
        from apps.documents.verification import verify_pdf

        pdf = form.cleaned_data["file"]
        signed = (
            SignedFile.objects.filter(sha256=hashlib.sha256(pdf).hexdigest())
            .select_related("document")
            .defer("document__content")
            .first()
        )
        # One at a time, so that checks never take all the server's threads.
        if _checking.acquire(timeout=2):
            try:
                context |= {
                    "verdict": verify_pdf(pdf, [], MOST_MB if signed else MOST_FOREIGN_INPUTS_MB),
                    "issued": signed and _described(signed),
                }
            finally:
                _checking.release()
        else:
            form.add_error(None, gettext("Another file is being checked. Try again in a minute."))
    return render(request, "documents/verify.html", context)
