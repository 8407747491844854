"""Markup and a formula are put into every free text field, and every page, export and document is read."""

import csv
import io
import re
import zipfile

import pytest
from django.apps import apps
from django.db import models
from django.db.migrations.loader import MigrationLoader
from django.db.models.functions import Concat, Left
from django.template.loader import render_to_string

from apps.billing.closing import close_month
from apps.core import frozen
from apps.core.access import may_open, routes
from apps.core.models import Record
from apps.documents.issuing import DOCUMENT_TYPES, PDF_FRAME
from apps.documents.models import Document
from apps.networks.losses import LossRequest, run_losses
from apps.networks.models import Network
from apps.tariffs import submitting
from apps.tariffs.models import Case, CostLine
from tests.season import JANUARY
from tests.tariff import calculate
from tests.world import url_of

TAG = "<q>"
TYPED = f'=1+"{TAG}{{{{7}}}}$^'
# Codes and lists of numbers, which their forms check.
CODES = {
    "boiler.type",
    "boiler.regime_chart",
    "device.curve",
    "explanation.measure",
    "user.password",
    "user.username",
    "sharelink.token_hash",
}


def free_text_fields():
    for model in (each for each in apps.get_models() if issubclass(each, Record)):
        for field in model._meta.fields:
            is_text = isinstance(field, models.CharField | models.TextField) and not field.choices
            if is_text and field.editable and f"{model._meta.model_name}.{field.name}" not in CODES:
                yield model, field


@pytest.fixture
def typed(world):
    MigrationLoader(None)
    for model, field in free_text_fields():
        text = Left(Concat(models.Value(TYPED), field.name, output_field=models.TextField()), field.max_length or 9999)
        # Frozen records got their markup when tests/sales.py made them.
        if model._meta.db_table not in frozen.TABLES:
            model.objects.update(**{field.name: text})
    close_month(JANUARY, None)
    run_losses(LossRequest(Network.objects.earliest("pk"), 2025, "nkrekp-1188", {}))
    first, user = Case.objects.get(), world["economist"].user
    case = Case.objects.create(name=TYPED, year=first.year, electricity_price=5)
    for price in first.fuel_prices.all():
        case.fuel_prices.create(fuel=price.fuel, price=price.price)
    CostLine.objects.create(case=case, activity="supply", name=TYPED, amount=1)
    calculate(case, user)
    submitting.submit(case, user)
    return world


def assert_no_formula(name, content):
    if name.endswith("xlsx"):
        book = zipfile.ZipFile(io.BytesIO(content))
        assert not any(b"<f>" in book.read(part) or TAG.encode() in book.read(part) for part in book.namelist()), name
    elif name.endswith("csv"):
        cells = [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
        assert not any(cell.startswith("=") for cell in cells), name


def test_typed_text_stays_text_everywhere(typed):
    shown = 0
    for route in (each for each in routes() if each.name != "logout"):
        roles = [
            role
            for role in ("clerk", "administrator", "subscriber", "regulator")
            if may_open(typed[role].user, route.name)
        ]
        client = typed[roles[0]]
        url = url_of(route, client.user, newest=(Case,))
        queries = [{}]
        for query in queries:
            page = client.get(url, query)
            assert page.status_code < 500, url
            content = page.getvalue()
            if name := re.search(r'filename="(.*)"', page.get("Content-Disposition", "")):
                assert_no_formula(name[1], content)
            else:
                assert TAG.encode() not in content, url
                shown += b"&lt;q&gt;" in content
                queries += [{"export": "csv"}, {"export": "xlsx"}] if b"export=csv" in content and not query else []
    assert shown > 150

    printed = set()
    for document in Document.objects.all():
        kind = DOCUMENT_TYPES[document.kind]
        html = render_to_string(kind.template, {"frame": PDF_FRAME, **kind.full_context(document.content)})
        assert TAG not in html, document
        printed |= {document.kind} if "&lt;q&gt;" in html else set()
        for name, make in kind.attachments.items():
            assert_no_formula(name, make(document.content))
    assert len(printed) >= 4
