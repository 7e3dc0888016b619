from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_search_and_queues"),
        ("roaming", "0001_initial"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="proof",
            index=models.Index(condition=models.Q(("state", "waiting")), fields=["uploaded_at"], name="proof_waiting"),
        ),
    ]
