"""Python loads this into every process of the cluster. Takt's clock then shows the time in a file that the tests write.

Celery, gunicorn and PostgreSQL keep the real time.
"""

import os
from datetime import datetime
from pathlib import Path

from django.utils import timezone

_FILE = Path(os.environ["CLUSTER_CLOCK"])

timezone.now = lambda: datetime.fromisoformat(_FILE.read_text())
