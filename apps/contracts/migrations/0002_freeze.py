from django.db import migrations

from apps.core.frozen import freeze


class Migration(migrations.Migration):
    dependencies = [("contracts", "0001_initial")]

    operations = [
        freeze("contracts_paper"),
        freeze("contracts_reply"),
        freeze("contracts_addendum"),
        freeze("contracts_readiness"),
    ]
