"""HTML to PDF/A-3, with nothing fetched but the project's own fonts."""

import atexit
from collections.abc import Mapping
from functools import cache
from io import BytesIO
from threading import Lock
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext

FONT_SCHEME = "font:"

# The fonts are shared, and the web server has threads.
_rendering = Lock()


def _weasyprint() -> Any:
    try:
        import weasyprint
    except OSError as error:
        raise ValidationError(
            gettext(
                "PDFs need the Pango library, which is not installed. Run «make install», which names the packages."
            )
        ) from error
    return weasyprint


@cache
def _fetcher() -> Any:
    urls = _weasyprint().urls
    fonts = {f"{FONT_SCHEME}{path.name}": path for path in settings.FONTS_DIR.glob("*.ttf")}

    class OwnAssets(urls.URLFetcher):  # type: ignore[name-defined]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in fonts:
                return urls.URLFetcherResponse(url, fonts[url].read_bytes())
            return super().fetch(url, headers)

    return OwnAssets(allowed_protocols=["data"], fail_on_errors=True)


@cache
def _style() -> tuple[Any, Any]:
    weasyprint = _weasyprint()
    fonts = weasyprint.text.fonts.FontConfiguration()
    # Its destructor fails noisily if it is left for the interpreter's own shutdown.
    atexit.register(_style.cache_clear)
    text = (settings.ASSETS_DIR / "templates/documents/print.css").read_text(encoding="utf-8")
    return weasyprint.CSS(string=text, font_config=fonts, url_fetcher=_fetcher()), fonts


def render_pdf(html: str, attachments: Mapping[str, bytes]) -> bytes:
    weasyprint = _weasyprint()
    attached = [
        weasyprint.Attachment(file_obj=BytesIO(content), name=name, description=name, relationship="Data")
        for name, content in attachments.items()
    ]
    page = weasyprint.HTML(string=html, url_fetcher=_fetcher())
    with _rendering:
        style, fonts = _style()
        return page.write_pdf(stylesheets=[style], font_config=fonts, pdf_variant="pdf/a-3b", attachments=attached)  # type: ignore[no-any-return]
