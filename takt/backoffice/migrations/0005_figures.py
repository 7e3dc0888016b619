import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_search_and_queues"),
        ("backoffice", "0004_traffic_views"),
    ]

    operations = [
        migrations.CreateModel(
            name="Figures",
            fields=[
                ("series", models.CharField(max_length=40, primary_key=True, serialize=False)),
                ("summed_at", models.DateTimeField()),
                (
                    "values",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.DecimalField(decimal_places=4, max_digits=20), size=None
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.AddIndex(
            model_name="trafficview",
            index=models.Index(fields=["by", "at"], name="traffic_view_by"),
        ),
    ]
