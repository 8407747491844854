import json
import stat
import subprocess
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from apps.billing.closing import close_month
from apps.billing.models import Act
from apps.contracts.models import Contract, Subscriber
from apps.core.countries import COUNTRIES
from apps.core.models import Installation
from apps.documents import keys
from apps.documents.rendering import render_pdf
from apps.documents.signing import sign_pdf
from apps.documents.verification import verify_pdf
from apps.documents.words import sum_in_words
from tests.helpers import assert_wholly_signed, output_of, pdf_text, program, text_of
from tests.season import DECEMBER


@pytest.fixture(autouse=True)
def own_key(settings, tmp_path):
    settings.KEYS_DIR = tmp_path / "keys"


@pytest.fixture
def issue(season):
    def path_of_the_act():
        Contract.objects.exclude(number="A").update(first_billed_on="2030-01-01")
        close_month(DECEMBER, None)
        return Path(Act.objects.get().document.signed.file.path)

    return path_of_the_act


def supplier_key(days=30):
    """A PKCS#12 file, and the certificate of the authority that issued it."""
    authority, key = (rsa.generate_private_key(65537, 2048) for _ in range(2))

    def certify(name, public, extension):
        return (
            x509.CertificateBuilder(
                x509.Name.from_rfc4514_string("CN=Test Authority"),
                x509.Name.from_rfc4514_string(f"CN={name}"),
                public,
                x509.random_serial_number(),
                timezone.now() - timedelta(days=10),
                timezone.now() + timedelta(days=days),
            )
            .add_extension(extension, critical=True)
            .sign(authority, hashes.SHA256())
        )

    root = certify("Test Authority", authority.public_key(), x509.BasicConstraints(ca=True, path_length=None))
    own = certify("Test Supplier", key.public_key(), x509.KeyUsage(True, *[False] * 8))
    bundle = pkcs12.serialize_key_and_certificates(None, key, own, [root], serialization.BestAvailableEncryption(b"pw"))
    return bundle, as_trust(root)


def as_trust(certificate):
    return [asn1.Certificate.load(certificate.public_bytes(serialization.Encoding.DER))]


def test_an_act_is_a_signed_pdf_a_with_its_inputs(issue):
    path = issue()
    assert_wholly_signed(path)
    assert 'pdfaid:part="3"' in output_of("pdfinfo", "-meta", path)
    assert "inputs.json" in output_of("pdfdetach", "-list", path)
    text = pdf_text(path)
    for expected in (
        "№ 1",
        "от 01.01.2024 за декабрь 2024",
        "Тест-Тепло",
        "Alpha",
        "80,000",
        "16 000,00",
        "самоподписанный",
    ):
        assert expected in text
    assert "Девяносто шесть тысяч рублей 00 копеек" in text


def test_a_ukrainian_supplier_gets_a_ukrainian_act(issue):
    Installation.objects.update(country_code="UA")
    assert "шість тисяч гривень 00 копійок" in pdf_text(issue())


def test_markup_in_a_name_is_printed_as_text(issue):
    Subscriber.objects.filter(name="Alpha").update(name='<b>A</b> <img src="x.png"> {{ 1 }}')
    assert '<b>A</b> <img src="x.png"> {{ 1 }}' in pdf_text(issue())


def test_the_renderer_reads_no_files(tmp_path):
    (tmp_path / "private.css").write_text("p { color: red }")
    with pytest.raises(BaseException, match="Error fetching"):
        render_pdf(f'<link rel="stylesheet" href="{(tmp_path / "private.css").as_uri()}"><p>x', {})


def test_verify_accepts_the_act_and_nothing_changed(issue):
    pdf = issue().read_bytes()
    assert verify_pdf(pdf, []).faults == []
    assert verify_pdf(pdf, as_trust(keys.stored_key().certificate)).trusted
    assert "does not vouch" in verify_pdf(pdf, supplier_key()[1]).faults[0]
    assert verify_pdf(pdf[:3000] + bytes([pdf[3000] ^ 1]) + pdf[3001:], []).faults
    assert verify_pdf(pdf + b"\n% more\n", []).faults
    assert verify_pdf(b"not a PDF", []).faults


def test_verify_refuses_a_well_signed_file_with_wrong_figures(issue):
    issue()
    content = Act.objects.get().document.content
    content["result"]["total"] = "96000.01"
    forged = sign_pdf(render_pdf("<p>x", {"inputs.json": json.dumps(content).encode()}), keys.stored_key())
    assert "result/total" in verify_pdf(forged, []).faults[0]


def test_the_suppliers_own_key_signs_once_loaded(issue, sign_in, settings):
    bundle, authority = supplier_key()
    admin = sign_in("administrator")
    refused = admin.post("/signing-key/", {"file": SimpleUploadedFile("k.p12", bundle), "password": "wrong"})
    assert "The password is wrong" in text_of(refused)
    admin.post("/signing-key/", {"file": SimpleUploadedFile("k.p12", bundle), "password": "pw"})
    path = issue()
    assert_wholly_signed(path)
    assert verify_pdf(path.read_bytes(), authority).trusted
    assert "самоподписанный" not in pdf_text(path)
    assert stat.S_IMODE((settings.KEYS_DIR / "signing.p12").stat().st_mode) == 0o600


def test_an_expired_key_is_refused():
    with pytest.raises(ValidationError, match="valid only from"):
        keys.install_key(supplier_key(days=-1)[0], "pw", None)


def test_a_failed_write_leaves_the_act_to_be_signed_by_the_next_close(issue, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("apps.documents.issuing.default_storage.save", lambda *_: (_ for _ in ()).throw(OSError("full")))
        with pytest.raises(OSError, match="full"):
            issue()
    assert issue().exists()
    assert Act.objects.get().number == 1


@pytest.mark.parametrize(
    ("amount", "country", "words"),
    [
        ("1001.01", "RU", "Одна тысяча один рубль 01 копейка"),
        ("-2.50", "RU", "Минус два рубля 50 копеек"),
        ("22000.00", "UA", "Двадцять дві тисячі гривень 00 копійок"),
    ],
)
def test_the_sum_in_words(amount, country, words):
    assert sum_in_words(Decimal(amount), COUNTRIES[country]) == words


def checked_in_public(client, pdf):
    return text_of(
        client.post("/verify/", {"file": SimpleUploadedFile("a.pdf", pdf)}, headers={"Accept-Language": "en"})
    )


def test_anyone_can_check_a_file_but_only_so_often(issue, client, settings):
    pdf = issue().read_bytes()
    assert "byte for byte" in checked_in_public(client, pdf)
    assert "something was added" in checked_in_public(client, pdf + b"\n% more\n")
    content = json.dumps(Act.objects.get().document.content).encode()
    lookalike = sign_pdf(render_pdf("<p>Pay nothing", {"inputs.json": content}), keys.stored_key())
    assert "did not issue this file" in checked_in_public(client, lookalike)
    padded = sign_pdf(render_pdf("<p>x", {"inputs.json": content + b" " * 2**20}), keys.stored_key())
    assert "too large to recompute" in checked_in_public(client, padded)
    settings.RATE_LIMITS = {"verify": 0}
    assert "Too many requests" in checked_in_public(client, pdf)


def test_the_printed_address_confirms_a_document_and_tells_nothing_of_it(issue, client):
    text, document = pdf_text(issue()), Act.objects.get().document
    assert document.code.replace("-", "") in text.replace(" ", "").replace("-", "")
    page = text_of(client.get(f"/d/{document.code}/", headers={"Accept-Language": "en"}))
    assert document.signed.sha256 in page
    assert not any(word in page for word in ("Alpha", "96 000", "80.000"))
    assert client.get("/d/another/").status_code == client.get(f"/d/{document.code}/signature/").status_code == 404


def test_an_external_program_adds_a_gost_signature(issue, client, settings, tmp_path):
    def openssl(command, *arguments):
        return subprocess.run(
            [program("openssl"), command, "-engine", "gost", *arguments], cwd=tmp_path, capture_output=True
        ).returncode

    if openssl("genpkey", "-algorithm", "gost2012_256", "-pkeyopt", "paramset:A", "-out", "key.pem"):
        program("the GOST engine of OpenSSL")
    assert openssl("req", "-x509", "-key", "key.pem", "-subj", "/CN=Test", "-out", "cert.pem") == 0
    settings.DETACHED_SIGNER = "false"
    with pytest.raises(ValidationError, match="external signing program failed"):
        issue()
    settings.DETACHED_SIGNER = (
        f"openssl cms -engine gost -sign -binary -outform DER -signer {tmp_path}/cert.pem -inkey {tmp_path}/key.pem"
    )
    path = issue()
    (tmp_path / "a.p7s").write_bytes(client.get(f"/d/{Act.objects.get().document.code}/signature/").getvalue())
    (tmp_path / "changed.pdf").write_bytes(path.read_bytes() + b" ")
    check = ["-verify", "-binary", "-inform", "DER", "-in", "a.p7s", "-CAfile", "cert.pem", "-content"]
    assert (openssl("cms", *check, path), bool(openssl("cms", *check, "changed.pdf"))) == (0, True)
    assert "GOST R 34.11-2012" in output_of("openssl", "asn1parse", "-inform", "DER", "-in", tmp_path / "a.p7s")
