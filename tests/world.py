"""An installation with something of every kind, and an address in it for every route."""

from django.core.files.base import ContentFile
from django.test import Client
from django.urls import reverse

from apps.billing.closing import close_month
from apps.billing.models import Act, Entry
from apps.boilerhouses.models import Source
from apps.contracts.models import Contract, Membership, Paper, Reply, Subscriber
from apps.core.crud.register import REGISTERS
from apps.core.jobs.queue import start_job
from apps.core.models import Role, Supplier, User
from apps.core.tabular.kinds import KINDS
from apps.core.uploads.services import process, store_uploads
from apps.documents import keys
from apps.documents.models import Document, SignedFile
from apps.meters.archive.attachments import attach_report
from apps.meters.models import Meter, Reading
from apps.networks.losses import LossRequest, run_losses, show_to_regulator
from apps.networks.models import Network, SectionLoss
from apps.tariffs.models import ShareLink, SourceRun
from tests.engineering import fill_studies
from tests.sales import fill_sales
from tests.season import DECEMBER, TABLES
from tests.tariff import TOKEN, fill_tariff

PORTAL_RECORDS = {
    **{f"portal-meter{page}": Meter for page in ("", "-chart", "-regime", "-regime-chart", "-fault")},
    **{f"portal-contract{page}": Contract for page in ("", "-chart", "-letter", "-volumes")},
    **{"portal-act": Act, "portal-act-pdf": Act, "portal-paper-detail": Paper, "portal-paper-pdf": Paper},
    **{"portal-reading-form": Reading, "portal-paper-reply-file": Reply},
}


def fill_world(sign_in):
    """Returns a client for each role. The subscriber's user acts for Alpha."""
    clients = {role: sign_in(role) for role in Role.values} | {"anonymous": Client()}
    Membership.objects.create(user=clients["subscriber"].user, subscriber=Subscriber.objects.get(name="Alpha"))
    Network.objects.update(source=Source.objects.get())
    close_month(DECEMBER, None)
    show_to_regulator(run_losses(LossRequest(Network.objects.get(), 2025, "order-325", {})), True, None)
    attach_report(
        Meter.objects.get(serial="0042"), "r.csv", "Дата;Q\n01.02.2025;3,5\n".encode(), clients["subscriber"].user
    )
    fill_sales(clients["clerk"].user)
    fill_studies(clients["engineer"].user)
    fill_tariff(clients["economist"].user)
    keys.current_key(Supplier.objects.get().name)
    for document in Document.objects.all():
        file = ContentFile(b"%PDF", "x.pdf")
        SignedFile.objects.create(document=document, file=file, detached=file, self_signed=True)
    return clients


def url_of(route, user, newest=()):
    area = route.name.split("-")[0]
    named = {model._meta.model_name: model for model in REGISTERS}
    if area == "upload" and "pk" in route.pattern.converters and user:
        (record,) = store_uploads(KINDS["contracts"], [ContentFile(TABLES["contracts"].encode(), "c.csv")], user)
        process(record, confirm=False)
    elif area == "job":
        record = start_job("close-month", "January", {"month": "2025-01"}, user or User.objects.get(username="clerk"))
    else:
        others = {
            "membership": Membership,
            "sectionloss": SectionLoss,
            "month": Contract,
            "entry": Entry,
            "regulator": named["lossrun" if "losses" in route.name else "case"],
            "sourcerun": SourceRun,
            "sharelink": ShareLink,
        }
        special = {
            "lossrun-new": Network,
            "audit-new": Network,
            "hourlyyear-new": Network,
            "month-source": Source,
            "planmonth-grid": Source,
            "paper-reply-file": Reply,
            **PORTAL_RECORDS,
        }
        model = special.get(route.name) or (named | others).get(area, Contract)
        record = model.objects.filter(**{"kind": "opening"} if model is Entry else {}).earliest(
            "-pk" if model in newest else "pk"
        )
    values = {
        "pk": record.pk,
        "month": "2025-01",
        "kind_name": "contracts",
        "name": "bare-pipe" if area == "calculator" else "pdf",
        "token": TOKEN,
        "code": Document.objects.earliest("pk").code,
        "uidb64": "x",
    }
    return reverse(route.name, kwargs={name: values[name] for name in route.pattern.converters})
