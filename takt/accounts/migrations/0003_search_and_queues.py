import django.contrib.postgres.indexes
import django.db.models.functions.text
from django.db import migrations, models

import takt.accounts.spelling


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_one_time_code"),
        ("auth", "0012_alter_user_first_name_max_length"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="billingaccount",
            index=models.Index(condition=models.Q(("parked", ""), _negated=True), fields=["id"], name="account_parked"),
        ),
        migrations.AddIndex(
            model_name="customer",
            index=django.contrib.postgres.indexes.GinIndex(
                django.contrib.postgres.indexes.OpClass(
                    takt.accounts.spelling.Folded(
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
                    name="gin_trgm_ops",
                ),
                gin_pending_list_limit=128,
                name="customer_search",
            ),
        ),
        migrations.AddIndex(
            model_name="identification",
            index=models.Index(fields=["state", "started_at"], name="identification_state"),
        ),
        migrations.AddIndex(
            model_name="line",
            index=django.contrib.postgres.indexes.GinIndex(
                django.contrib.postgres.indexes.OpClass("msisdn", name="gin_trgm_ops"),
                gin_pending_list_limit=128,
                name="line_search",
            ),
        ),
        migrations.AddIndex(
            model_name="poolnumber",
            index=django.contrib.postgres.indexes.GinIndex(
                django.contrib.postgres.indexes.OpClass("msisdn", name="gin_trgm_ops"),
                gin_pending_list_limit=128,
                name="pool_search",
            ),
        ),
        migrations.AddIndex(
            model_name="sim",
            index=django.contrib.postgres.indexes.GinIndex(
                django.contrib.postgres.indexes.OpClass(
                    django.db.models.functions.text.Upper("iccid"), name="gin_trgm_ops"
                ),
                django.contrib.postgres.indexes.OpClass(
                    django.db.models.functions.text.Upper("imsi"), name="gin_trgm_ops"
                ),
                django.contrib.postgres.indexes.OpClass(
                    django.db.models.functions.text.Upper("batch"), name="gin_trgm_ops"
                ),
                gin_pending_list_limit=128,
                name="sim_search",
            ),
        ),
        migrations.AddIndex(
            model_name="user",
            index=models.Index(condition=models.Q(("is_staff", True)), fields=["username"], name="user_staff"),
        ),
    ]
