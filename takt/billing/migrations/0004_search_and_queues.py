import django.contrib.postgres.indexes
import django.db.models.functions.text
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_search_and_queues"),
        ("billing", "0003_dispute_offset"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="dispute",
            index=models.Index(condition=models.Q(("closed_at", None)), fields=["opened_at"], name="dispute_open"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=django.contrib.postgres.indexes.GinIndex(
                django.contrib.postgres.indexes.OpClass(
                    django.db.models.functions.text.Upper("number"), name="gin_trgm_ops"
                ),
                gin_pending_list_limit=128,
                name="invoice_search",
            ),
        ),
        migrations.AddIndex(
            model_name="openitem",
            index=models.Index(condition=models.Q(("open__gt", 0)), fields=["invoice"], name="item_open"),
        ),
    ]
