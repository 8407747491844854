from django.db import migrations

from apps.core.frozen import freeze


class Migration(migrations.Migration):
    dependencies = [("billing", "0001_initial")]

    operations = [
        freeze("billing_act"),
        freeze("billing_actline"),
        freeze("billing_outputsharing"),
        freeze("billing_finding"),
        freeze("billing_invoice"),
        freeze("billing_entry"),
        freeze("billing_debtstep"),
    ]
