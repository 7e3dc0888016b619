from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_search_and_queues"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="sim",
            index=models.Index(fields=["state"], name="sim_state"),
        ),
        migrations.AddIndex(
            model_name="customer",
            index=models.Index(fields=["last_name"], name="customer_last_name"),
        ),
        migrations.AddIndex(
            model_name="customer",
            index=models.Index(condition=models.Q(("is_business", True)), fields=["id"], name="customer_business"),
        ),
        migrations.AddIndex(
            model_name="line",
            index=models.Index(
                condition=models.Q(("state", "active"), _negated=True), fields=["state"], name="line_not_active"
            ),
        ),
    ]
