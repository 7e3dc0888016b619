"""Takt's settings, one module per concern. docs/operations.md lists the environment variables."""

from takt.config.settings.api import *
from takt.config.settings.backoffice import *
from takt.config.settings.base import *
from takt.config.settings.cards import *
from takt.config.settings.diameter import *
from takt.config.settings.jobs import *
from takt.config.settings.operator import *
from takt.config.settings.outbox import *
from takt.config.settings.portal import *
from takt.config.settings.security import *
