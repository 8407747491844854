import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.contracts.models import Price
from apps.core.models import Change, Job
from apps.core.uploads import services
from apps.meters.models import ArchiveRow
from tests.helpers import load, run_queued_jobs, text_of

ODD_HEADERS = "Вид;Когда;Почём\nНовый;01.01.2026;1 500,50\n"


@pytest.fixture
def clerk(season, sign_in):
    return sign_in("clerk")


def upload(client, kind, **files):
    return client.post(
        f"/import/{kind}/", {"file": [SimpleUploadedFile(name, text.encode()) for name, text in files.items()]}
    ).url


def test_a_mapping_is_corrected_confirmed_once_and_kept_for_next_time(clerk):
    url = upload(clerk, "tariffs", prices=ODD_HEADERS)
    assert "cannot be imported yet" in text_of(clerk.get(url))
    clerk.post(url, {"header_0": "tariff", "header_1": "starts_on", "header_2": "price", "remember": "on"})
    assert "Новый 01.01.2026 1 500.50" in text_of(clerk.get(url))
    assert Price.objects.count() == 2
    clerk.post(f"{url}confirm/")
    clerk.post(f"{url}confirm/")
    assert "New rows 1" in text_of(clerk.get(url))
    assert Change.objects.filter(model="contracts.price", origin="prices", user=clerk.user).count() == 1
    assert load("tariffs", ODD_HEADERS).unchanged == 1


def test_a_file_without_headers_is_read_by_position(clerk):
    url = upload(clerk, "tariffs", prices=ODD_HEADERS.split("\n", 1)[1])
    clerk.post(url, {"header_0": "tariff", "header_1": "starts_on", "header_2": "price"})
    assert "New rows 1" in text_of(clerk.get(url))


def test_confirming_checks_the_file_against_the_registers_again(clerk):
    url = upload(clerk, "readings", march="meter,date,energy\n0042,2025-03-21,1400\n")
    load("readings", "meter,date,energy\n0042,2025-03-20,1450\n")
    assert "does not run back" in text_of(clerk.post(f"{url}confirm/", follow=True))


def test_a_large_file_is_read_by_a_job(clerk, monkeypatch):
    monkeypatch.setattr(services, "INLINE_BYTES", 10)
    job_url = upload(clerk, "tariffs", prices="tariff,starts_on,price\nNew,2026-01-01,5\n")
    run_queued_jobs()
    clerk.post(f"{clerk.get(job_url).url}confirm/")
    run_queued_jobs()
    assert (Job.objects.filter(state="done").count(), Price.objects.count()) == (2, 3)


def test_another_users_upload_is_not_found(clerk, sign_in):
    assert sign_in("clerk", "colleague").get(upload(clerk, "tariffs", prices=ODD_HEADERS)).status_code == 404


def test_many_reports_are_matched_to_their_meters_and_a_stranger_waits(clerk):
    table = "Дата;Q, Гкал\n01.03.2025;2,5\n"
    files = {"a": f"Заводской номер: 00000042\n{table}", "march_0043": table, "c": f"Зав. № 777\n{table}"}
    url = upload(clerk, "archive", **files)
    assert "«777» does not match" in text_of(clerk.get(url))
    clerk.post(url)
    assert sorted(ArchiveRow.objects.values_list("meter__serial", flat=True)) == ["0042", "0043"]
    stranger = clerk.get(url).context["uploads"][2].get_absolute_url()
    assert [field.name for field in clerk.get(stranger).context["form"].needed_fields()] == ["given_meter"]
