from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_lists"),
        ("billing", "0004_search_and_queues"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="holding",
            index=models.Index(
                fields=["outcome"],
                condition=~models.Q(outcome__in=["open", "ended", "renewed"]),
                name="holding_rare_outcome",
            ),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["due_on"], name="invoice_due"),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(fields=["closed_at"], name="order_closed"),
        ),
    ]
