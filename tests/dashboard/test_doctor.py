from pathlib import Path

import pytest
from django.core import mail
from django.db import connection

from apps.billing.closing import close_month
from apps.billing.models import Payment
from apps.core.frozen import unguarded_tables
from apps.core.reminders import send_due_reminders
from apps.dashboard.doctor import books, setup
from apps.documents import keys
from apps.documents.models import Document, SignedFile
from tests.helpers import run_queued_jobs, said, text_of
from tests.season import DECEMBER


def tamper(table, change):
    """As someone with the database's password could."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute(f"DROP TRIGGER {table}_no_update" + f" ON {table}" * (connection.vendor == "postgresql"))
        cursor.execute(f"UPDATE {table} SET {change} WHERE id = (SELECT min(id) FROM {table})")


@pytest.fixture
def own_keys(settings, tmp_path):
    settings.KEYS_DIR = tmp_path / "keys"


def test_a_year_of_honest_work_has_no_fault(world):
    assert [*books.ledger_faults(), *books.numbering_faults(), *unguarded_tables()] == []
    Payment.objects.update(amount=1)
    assert "matched sum of payment" in said(books.ledger_faults())


@pytest.mark.parametrize(
    ("table", "change", "found"),
    [
        ("billing_entry", "amount = amount + 0.01", "does not hold the total of invoice no. 1"),
        ("billing_invoice", "total = 1", "month of act no. 1 do not add up"),
        ("billing_act", "total = 1", "act no. 1 differs from its document"),
        ("billing_act", "number = 9", "act-1 is missing from its register"),
        ("documents_document", "number = 9", "act are numbered up to 9, but there are 3"),
    ],
)
def test_tampering_is_named(season, unsigned, table, change, found):
    close_month(DECEMBER, None)
    tamper(table, change)
    assert found in said([*books.ledger_faults(), *books.numbering_faults()])
    assert unguarded_tables() == [table]


def test_the_page_names_changed_and_lost_files_and_an_open_key(season, sign_in, own_keys, settings):
    close_month(DECEMBER, None)
    assert [*books.file_faults(), *setup.faults()] == []
    changed, lost, _whole = (Path(each.file.path) for each in SignedFile.objects.order_by("pk"))
    changed.write_bytes(changed.read_bytes() + b"\n")
    lost.unlink()
    (settings.KEYS_DIR / "signing.p12").chmod(0o640)
    Document.objects.create(kind="loss-report", number=2, content={})
    admin = sign_in("administrator")
    admin.get("/check-up/")
    run_queued_jobs()
    page = text_of(admin.get("/check-up/"))
    for words in (f"{changed.name} is not the one", f"{lost.name} cannot be read", "chmod 600", "numbered up to 2"):
        assert words in page
    assert "Ledger In order" in page


@pytest.mark.parametrize(("days", "is_warned"), [(59, True), (61, False)])
def test_a_key_warns_before_it_expires(season, sign_in, own_keys, monkeypatch, days, is_warned):
    monkeypatch.setattr(keys, "GENERATED_DAYS", days)
    last_day = keys.current_key("Supplier").expires_at
    admin = sign_in("administrator")
    admin.user.email = "admin@example.test"
    admin.user.save()
    for _ in range(2):
        send_due_reminders()
    assert (
        sum(each.subject == "Ключ подписи" and f"{last_day:%d.%m.%Y}" in each.body for each in mail.outbox) == is_warned
    )
    for text in (text_of(admin.get("/")), text_of(admin.get("/signing-key/")), said(setup.advice())):
        assert ("The signing key's last day" in text) == is_warned
