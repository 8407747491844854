from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from apps.core.commands import PortalCommand, read_limited

MOST_MB = 100


class Command(PortalCommand):
    help = "Check that a PDF's signature covers all of it and that its figures follow from the inputs inside it."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--trust", type=Path, metavar="CERT", help="a PEM or DER certificate that must vouch for the signer"
        )

    def handle(self, file: Path, trust: Path | None, **_: Any) -> None:
        from pyhanko.keys import load_certs_from_pemder_data

        from apps.documents.verification import verify_pdf

        try:
            certificates = list(load_certs_from_pemder_data(read_limited(trust, 1))) if trust else []
            if trust and not [certificate.subject for certificate in certificates]:
                raise ValueError
        except (ValueError, TypeError) as error:
            raise CommandError(f"{trust}: this is not a PEM or DER certificate.") from error
        verdict = verify_pdf(read_limited(file, MOST_MB), certificates)
        if verdict.faults:
            raise CommandError(f"{file}: {' '.join(verdict.faults)}")
        self.stdout.write(f"{file}: {verdict.document}")
        figures = "The attached figures follow from the attached inputs."
        self.stdout.write("The signature is intact and covers the whole file.")
        self.stdout.write(figures if verdict.has_figures else "This kind of document has no figures to recompute.")
        self.stdout.write(f"Signer: {verdict.signer}")
        if verdict.trusted:
            self.stdout.write("The given certificate vouches for the signer.")
        else:
            self.stdout.write(
                "The signer's identity is unproven: pass --trust with a certificate that you got from the supplier."
            )
