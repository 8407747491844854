from django.db import migrations

from apps.core.frozen import freeze


class Migration(migrations.Migration):
    dependencies = [("meters", "0001_initial")]

    operations = [freeze("meters_meteract")]
