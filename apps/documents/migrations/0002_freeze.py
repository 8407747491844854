from django.db import migrations

from apps.core.frozen import freeze


class Migration(migrations.Migration):
    dependencies = [("documents", "0001_initial")]

    operations = [freeze("documents_document"), freeze("documents_signedfile")]
