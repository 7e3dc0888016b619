import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0005_lists"),
    ]

    operations = [
        migrations.AddField(
            model_name="importrun",
            name="decimal_comma",
            field=models.BooleanField(editable=False, null=True),
        ),
        migrations.CreateModel(
            name="ImportPart",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("lane", models.PositiveIntegerField()),
                ("rows", models.BinaryField()),
                ("result", models.JSONField(null=True)),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="parts", to="billing.importrun"
                    ),
                ),
            ],
        ),
    ]
