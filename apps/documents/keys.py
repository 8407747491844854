"""The signing key: the supplier's own, or a generated one that says it is self-signed."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from apps.calculation.formats import format_date
from apps.calculation.notes import Note, Phrase
from apps.core.installation import write_private_file
from apps.core.models import Change, User

GENERATED_DAYS = 3652
SELF_SIGNED_NAME = "heatportal self-signed key"
MOST_NAME_BYTES = 64  # X.509's limit
WARNED_BEFORE = timedelta(days=60)

EXPIRES = Phrase(
    "key.expires",
    gettext_noop("The signing key's last day is {day:date}. After it nothing can be signed: load a new key."),
)


@dataclass(frozen=True)
class SigningKey:
    # PKCS#12 without a password: the file's permissions guard it, as workers must sign unattended.
    bundle: bytes
    certificate: x509.Certificate

    @property
    def subject(self) -> str:
        return describe_name(self.certificate.subject)

    @property
    def issuer(self) -> str:
        return describe_name(self.certificate.issuer)

    @property
    def self_signed(self) -> bool:
        return self.certificate.subject == self.certificate.issuer

    @property
    def expires_at(self) -> datetime:
        return self.certificate.not_valid_after_utc

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex()

    def check_dates(self) -> None:
        if not self.certificate.not_valid_before_utc <= timezone.now() <= self.expires_at:
            message = gettext("The signing certificate is valid only from %(start)s to %(end)s. Load a current one.")
            start = format_date(self.certificate.not_valid_before_utc)
            raise ValidationError(message % {"start": start, "end": format_date(self.expires_at)})


def describe_name(name: x509.Name) -> str:
    parts = (name.get_attributes_for_oid(oid) for oid in (NameOID.ORGANIZATION_NAME, NameOID.COMMON_NAME))
    return ", ".join(dict.fromkeys(str(part.value) for found in parts for part in found)) or name.rfc4514_string()


def _key_file() -> Path:
    return Path(settings.KEYS_DIR) / "signing.p12"


@lru_cache(maxsize=1)
def _parse(bundle: bytes) -> SigningKey:
    certificate = pkcs12.load_key_and_certificates(bundle, None)[1]
    assert certificate is not None
    return SigningKey(bundle, certificate)


def stored_key() -> SigningKey | None:
    return _parse(_key_file().read_bytes()) if _key_file().exists() else None


def expiry_warning() -> Note | None:
    # An unreadable key stops signing, and the check-up names it.
    with suppress(ValueError, OSError):
        if (key := stored_key()) and key.expires_at - timezone.now() < WARNED_BEFORE:
            return EXPIRES(day=key.expires_at.date())
    return None


def current_key(supplier_name: str) -> SigningKey:
    """The first signature generates a key if the supplier has not loaded one."""
    if not _key_file().exists():
        write_private_file(_key_file(), _generate(supplier_name))
    key = _parse(_key_file().read_bytes())
    key.check_dates()
    return key


def _generate(supplier_name: str) -> bytes:
    key = ec.generate_private_key(ec.SECP256R1())
    organisation = supplier_name.encode()[:MOST_NAME_BYTES].decode(errors="ignore")
    name = x509.Name(
        [
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, organisation),
            x509.NameAttribute(NameOID.COMMON_NAME, SELF_SIGNED_NAME),
        ]
    )
    unused = (
        "key_encipherment",
        "data_encipherment",
        "key_agreement",
        "key_cert_sign",
        "crl_sign",
        "encipher_only",
        "decipher_only",
    )
    usage = x509.KeyUsage(digital_signature=True, content_commitment=True, **dict.fromkeys(unused, False))
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(timezone.now() - timedelta(days=1))
        .not_valid_after(timezone.now() + timedelta(days=GENERATED_DAYS))
        .add_extension(usage, critical=True)
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(None, key, certificate, None, serialization.NoEncryption())


def install_key(bundle: bytes, password: str, user: User | None) -> SigningKey:
    """Documents already signed carry their own certificate, and stay valid."""
    try:
        private, certificate, chain = pkcs12.load_key_and_certificates(bundle, password.encode() or None)
    except (ValueError, UnsupportedAlgorithm) as error:
        raise ValidationError(
            gettext("The password is wrong, or this is not a PKCS#12 file with an RSA or ECDSA key.")
        ) from error
    if certificate is None or not isinstance(private, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise ValidationError(gettext("The file must hold an RSA or ECDSA private key and its certificate."))
    plain = pkcs12.serialize_key_and_certificates(None, private, certificate, chain, serialization.NoEncryption())
    key = SigningKey(plain, certificate)
    key.check_dates()
    write_private_file(_key_file(), plain, replace=True)
    Change.objects.create(
        user=user, model="signing key", record_id=0, record=key.subject[:300], action=Change.Action.CHANGED
    )
    return key
