import signal
from contextlib import ExitStack, suppress
from typing import Any

from django.core.management import call_command
from django.core.management.base import CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from apps.core.commands import PortalCommand
from apps.core.countries import COUNTRIES
from apps.core.jobs.embedded import EmbeddedWorker
from apps.core.tabular import limits

HOST = "127.0.0.1"


class Command(PortalCommand):
    help = "Run init, then the web server, a worker and the scheduler, on 127.0.0.1."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="fill an empty installation with invented data")
        parser.add_argument("--country", choices=COUNTRIES, type=str.upper, help="as for init")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--no-worker", action="store_true", help="leave jobs to separate workers")

    def handle(self, demo: bool, country: str | None, port: int, no_worker: bool, **_: Any) -> None:
        if not 0 <= port < 2**16:
            raise CommandError("A port is a number from 0 to 65535.")
        call_command("init", demo=demo, country=country, stdout=self.stdout)
        try:
            server: Any = create_server(
                get_wsgi_application(),
                host=HOST,
                port=port,
                threads=8,
                connection_limit=500,
                max_request_body_size=(limits.FILE_MB + 10) * limits.MB,
                trusted_proxy=HOST,
                trusted_proxy_headers={"x-forwarded-proto", "x-forwarded-for"},
            )
        except OSError as error:
            raise CommandError(f"Port {port}: {error.strerror}. Choose another with --port.") from error
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with ExitStack() as stack, suppress(KeyboardInterrupt):
            if not no_worker:
                worker = EmbeddedWorker()
                worker.start()
                stack.callback(worker.stop)
            self.stdout.write(f"Open http://{HOST}:{server.effective_port}/ (Ctrl+C stops the server)")
            self.stdout.flush()
            server.run()
