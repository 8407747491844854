from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class CoreConfig(AppConfig):
    name = "apps.core"

    def ready(self) -> None:
        # Each app declares what it adds to the shared machinery in modules of these names.
        autodiscover_modules("kinds", "equipment_kinds", "guards", "handlers", "reminders")
