from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_search_and_queues"),
        ("billing", "0004_search_and_queues"),
        ("cards", "0001_initial"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="payment",
            index=models.Index(fields=["created_at"], name="card_payment_created"),
        ),
        migrations.AddIndex(
            model_name="payment",
            index=models.Index(fields=["state", "created_at"], name="card_payment_state"),
        ),
    ]
