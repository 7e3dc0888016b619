import django.db.models.functions.text
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("bank", "0001_initial"),
        ("billing", "0004_search_and_queues"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(
                condition=models.Q(("confirmed_on", None), ("returned_on", None)),
                fields=["due_on"],
                name="instruction_unconfirmed",
            ),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(django.db.models.functions.text.Upper("end_to_end_id"), name="instruction_search"),
        ),
    ]
