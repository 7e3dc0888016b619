import django.contrib.postgres.indexes
import django.db.models.functions.text
from django.db import migrations, models

import takt.accounts.spelling


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0005_checks_by_statement"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="customer",
            name="customer_search",
        ),
        migrations.AddField(
            model_name="customer",
            name="search_text",
            field=models.GeneratedField(
                db_persist=True,
                expression=takt.accounts.spelling.Folded(
                    django.db.models.functions.text.Concat(
                        "first_name",
                        models.Value(" "),
                        "last_name",
                        models.Value(" "),
                        "company",
                        models.Value(" "),
                        "email",
                        output_field=models.TextField(),
                    )
                ),
                output_field=models.TextField(),
            ),
        ),
        migrations.AddIndex(
            model_name="customer",
            index=django.contrib.postgres.indexes.GinIndex(
                django.contrib.postgres.indexes.OpClass("search_text", name="gin_trgm_ops"),
                gin_pending_list_limit=128,
                name="customer_search",
            ),
        ),
    ]
