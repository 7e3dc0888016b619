from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_lists"),
        ("roaming", "0002_search_and_queues"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="dailyuse",
            name="one_total_per_line_and_day",
        ),
        migrations.AddField(
            model_name="dailyuse",
            name="is_roaming_day",
            field=models.GeneratedField(
                db_persist=True,
                expression=models.Case(
                    models.When(records_home__gt=0, then=False), models.When(records_eu__gt=0, then=True)
                ),
                output_field=models.BooleanField(null=True),
            ),
        ),
        migrations.AddConstraint(
            model_name="dailyuse",
            constraint=models.UniqueConstraint(
                fields=("line", "day"), include=("is_roaming_day",), name="one_total_per_line_and_day"
            ),
        ),
    ]
