"""Numbering a document, and making its signed PDF."""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import IntegrityError, transaction
from django.db.models import F, Max
from django.forms.models import model_to_dict
from django.http import FileResponse, Http404
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django_stubs_ext import StrOrPromise

from apps.calculation.registry import find_calculator
from apps.calculation.schema import Schema
from apps.core.bulk import Store, save_now
from apps.core.countries import COUNTRIES
from apps.core.models import Installation, Supplier
from apps.documents.detached import detached_signature
from apps.documents.models import Document, SignedFile

CONTENT_FORMAT = 1
CONTENT_NAME = "inputs.json"
LOCAL_URL = "http://127.0.0.1:8000"
PDF_FRAME = "documents/pdf.html"

Content = dict[str, Any]

DOCUMENT_TYPES: dict[str, "DocumentType"] = {}
# Later apps add the titles of their kinds, and how to tell that a document has been replaced.
TITLES: dict[str, StrOrPromise] = {}
REPLACEMENT_CHECKS: list[Callable[[Document], bool]] = []


@dataclass(frozen=True)
class DocumentType:
    kind: str
    # None for a document that has no figures to recompute.
    calculator: str | None
    # It extends `frame`, so that it serves both the PDF and the page.
    template: str
    context: Callable[[Content], dict[str, Any]]
    # File name to its maker, for attachments besides the content.
    attachments: Mapping[str, Callable[[Content], bytes]] = field(default_factory=dict)
    # For a page that differs from the PDF.
    page_template: str = ""
    title: StrOrPromise = ""

    def __post_init__(self) -> None:
        DOCUMENT_TYPES[self.kind] = self

    @property
    def label(self) -> StrOrPromise:
        return self.title or TITLES[self.kind]

    def full_context(self, content: Content) -> dict[str, Any]:
        return {"content": content, "country": COUNTRIES[content["country"]], **self.context(content)}


def letterhead(installation: Installation) -> Content:
    """What every document starts with."""
    return {
        "format": CONTENT_FORMAT,
        "issued_on": timezone.localdate().isoformat(),
        "country": installation.country_code,
        "demo": installation.is_demo,
        "supplier": model_to_dict(require_supplier(), exclude=["id"]),
    }


class Issuer:
    """Issues documents of one type within one transaction, during which nobody else can take a number."""

    def __init__(self, document_type: DocumentType, store: Store = save_now) -> None:
        self.type, self.store = document_type, store
        self.letterhead = letterhead(Installation.lock())
        self.number = Document.objects.filter(kind=document_type.kind).aggregate(last=Max("number"))["last"] or 0

    def issue(self, data: Schema | None, result: Schema | None, details: Mapping[str, Any]) -> Document:
        self.number += 1
        content = {**self.letterhead, "kind": self.type.kind, "number": self.number, **details}
        content["calculator"] = self.type.calculator
        if self.type.calculator:
            assert data is not None
            assert result is not None
            content |= {
                "version": find_calculator(self.type.calculator).version,
                "input": data.model_dump(mode="json", exclude_none=True),
                "result": result.model_dump(mode="json"),
            }
        self.store(document := Document(kind=self.type.kind, number=self.number, content=content))
        return document


def require_supplier() -> Supplier:
    if supplier := Supplier.objects.first():
        return supplier
    raise ValidationError(translation.gettext("Enter the supplier's details first: every document names the supplier."))


def confirmation(document: Document) -> dict[str, str]:
    """The address that confirms it, and that address as a QR code."""
    import segno

    # Trying all eight masks would take a tenth of an act's time.
    url = (settings.PUBLIC_URL or LOCAL_URL) + reverse("document-confirm", args=[document.code])
    return {"confirm_url": url, "confirm_code": segno.make(url, error="m", mask=2).png_data_uri(scale=4, border=1)}


def _store(path: str, content: bytes) -> str:
    """On the disk before its record is, so that a power cut leaves no record without its file."""
    name = default_storage.save(path, ContentFile(content))
    with default_storage.open(name, "rb+") as file:
        os.fsync(file.fileno())
    return name


def ensure_signed(document: Document, document_type: DocumentType) -> SignedFile:
    """Safe to run twice, and at the same time: the first file to be recorded stands."""
    if signed := SignedFile.objects.filter(document=document).first():
        return signed
    # Imported late: they take a second to load, and most processes never need them.
    from apps.documents import keys, rendering, signing

    content = document.content
    key = keys.current_key(content["supplier"]["name"])
    with translation.override(COUNTRIES[content["country"]].language):
        context = {"key": key, "frame": PDF_FRAME, **confirmation(document), **document_type.full_context(content)}
        attachments = {name: make(content) for name, make in document_type.attachments.items()}
        html = render_to_string(document_type.template, context)
    attachments[CONTENT_NAME] = json.dumps(content, ensure_ascii=False, sort_keys=True).encode()
    pdf = signing.sign_pdf(rendering.render_pdf(html, attachments), key)
    second, path = detached_signature(pdf), f"documents/{document.issued_at.year}/{document}.pdf"
    name = _store(path, pdf)
    second_name = _store(f"{name}.p7s", second) if second else ""
    try:
        with transaction.atomic():
            return SignedFile.objects.create(
                document=document,
                file=name,
                detached=second_name,
                sha256=hashlib.sha256(pdf).hexdigest(),
                signer=key.subject[:300],
                self_signed=key.self_signed,
            )
    except IntegrityError:
        for each in filter(None, (name, second_name)):
            default_storage.delete(each)
        return SignedFile.objects.get(document=document)


def signed_file(document_id: int) -> SignedFile | None:
    return SignedFile.objects.filter(document_id=document_id).annotate(code=F("document__code")).first()


def pdf_download(document: Document) -> FileResponse:
    """The caller has checked that the user may have this document."""
    signed = signed_file(document.pk)
    if signed is None:
        raise Http404
    return FileResponse(signed.file.open("rb"), as_attachment=True, filename=f"{document}.pdf")
