"""The product's settings in a throwaway data folder. TEST_DATABASE_URL moves the tests to PostgreSQL."""

import atexit
import os
import shutil
import tempfile

from heatportal.catalogs import compile_catalogs

for name in [name for name in os.environ if name.startswith("HEATPORTAL_") or name in ("REDIS_URL", "EMAIL_URL")]:
    del os.environ[name]
os.environ["HEATPORTAL_HOME"] = tempfile.mkdtemp(prefix="heatportal-test-")
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
atexit.register(shutil.rmtree, os.environ["HEATPORTAL_HOME"], ignore_errors=True)
compile_catalogs()

from heatportal.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_BROKER_URL = "memory://"
CELERY_BROKER_TRANSPORT_OPTIONS = {}
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
# Tests share one address. Those of the limits set their own.
RATE_LIMITS = dict.fromkeys(RATE_LIMITS, 10**6)  # noqa: F405
# Spares each test client a scan of the static files.
WHITENOISE_AUTOREFRESH = True
