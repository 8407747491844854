from django.db import migrations

from apps.core.frozen import freeze


class Migration(migrations.Migration):
    dependencies = [("tariffs", "0001_initial")]

    operations = [freeze("tariffs_remark")]
