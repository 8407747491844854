from django.db import migrations

from apps.core.frozen import freeze


class Migration(migrations.Migration):
    dependencies = [("core", "0001_initial")]

    operations = [freeze("core_change")]
