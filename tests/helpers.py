import csv
import html
import io
import os
import re
import shutil
import subprocess

import pytest

from apps.billing.models import Act
from apps.contracts.models import Contract
from apps.core.jobs.running import run_job
from apps.core.models import Job
from apps.core.tabular.exporting import named_rows
from apps.core.tabular.importing import import_table
from apps.core.tabular.kinds import KINDS
from apps.core.tabular.options import Options
from apps.core.tabular.writing import write_csv

PASSWORD = "a long enough phrase"


def load(kind, content, dry_run=False, **options):
    data = content.encode() if isinstance(content, str) else content
    return import_table(KINDS[kind], io.BytesIO(data), "test", Options(**options), None, dry_run=dry_run)


def export(kind):
    text = io.StringIO()
    write_csv(text, named_rows(KINDS[kind], KINDS[kind].queryset()))
    return text.getvalue()


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def said(remarks):
    return "\n".join(map(str, remarks))


def text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


def refusal_of(response):
    return " ".join(message for errors in response.context["form"].errors.values() for message in errors)


def key_of(contract):
    return Contract.objects.get(number=contract).pk


def billed(contract):
    """The quantities of its standing acts, month by month."""
    acts = Act.objects.standing().filter(contract__number=contract).order_by("month")
    return list(acts.values_list("quantity_gcal", flat=True))


def run_queued_jobs():
    for job in Job.objects.filter(state=Job.State.QUEUED).order_by("pk"):
        run_job(job.pk)


def program(*names):
    """A system program. A developer's machine may lack it; CI may not."""
    if found := next(filter(None, map(shutil.which, filter(None, names))), None):
        return found
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[-1]} is not installed")


def output_of(name, *arguments):
    return subprocess.run([program(name), *map(str, arguments)], capture_output=True, text=True, check=False).stdout


def pdf_text(path):
    return " ".join(output_of("pdftotext", path, "-").split())


def assert_wholly_signed(path):
    # pdfsig exits with 0 whatever it finds.
    verdict = output_of("pdfsig", "-nocert", path)
    assert "Signature is Valid" in verdict
    assert "- Total document signed" in verdict
    assert "ETSI.CAdES.detached" in verdict
