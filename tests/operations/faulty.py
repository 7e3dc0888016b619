"""Takt with a page and a task that fail in the worst way: by quoting all that they were given."""

from importlib import import_module

from django.conf import settings
from django.db import connection
from django.urls import path
from django.views.decorators.csrf import csrf_exempt

from takt.config.celery import app


def break_a_constraint(number, name):
    with connection.cursor() as cursor:
        cursor.execute("CREATE TEMPORARY TABLE IF NOT EXISTS people (number text, name text CHECK (name = ''))")
        cursor.execute("INSERT INTO people VALUES (%s, %s)", [number, name])


@csrf_exempt
def page(request):
    try:
        break_a_constraint(request.POST["number"], request.POST["name"])
    except Exception as error:
        given = [request.POST["number"], request.POST["password"], request.headers["Authorization"]]
        raise RuntimeError(given, request.COOKIES, request.get_full_path(), settings.SECRET_KEY) from error


@app.task(name="faulty")
def task(number, name):
    break_a_constraint(number, name)


def with_the_page():
    from takt.config.wsgi import application

    urls = import_module("takt.config.urls")
    urls.urlpatterns.insert(0, path("faulty/", page, name="faulty"))
    return application
