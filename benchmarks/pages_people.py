"""Fictional people for the search to tell apart.

One in ten has one of the ten commonest surnames, which is rather more than in Austria, and most share a mail provider.
"""

import random
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

_FIRST = (
    "Anna Maria Elisabeth Julia Katharina Sophie Lena Laura Sarah Monika Andrea Sabine Claudia Christine Petra Eva "
    "Brigitte Ursula Gertrude Hannah Valentina Zoë Ayşe Fatma Milica Ivana Renée Dörte Michael Thomas Andreas Franz "
    "Josef Johann Peter Christian Markus Stefan Martin Wolfgang Lukas David Tobias Florian Maximilian Jürgen Günther "
    "Jörg René André Mehmet Mustafa Dragan Nikola Zoltán Ali Leo"
)
_COMMON = "Gruber Huber Bauer Wagner Müller Pichler Steiner Moser Mayer Hofer"
_STARTS = (
    "Aich Alt Auer Bach Baum Berg Birn Brand Brunn Buch Dorn Eben Eder Eisen Feld Fels Fürst Gass Grün Gschwand Haid "
    "Hasel Hinter Hoch Höll Holz Kalt Kirch Kogl Krön Lang Leit Lind Mitter Moos Mühl Neu Nuß Ober Öhl Pirk Rain Reit "
    "Ried Rosen Sand Schön Schwarz See Sonn Stadl Stein Stöck Tann Unter Wald Weiß Wies Wind Zell"
)
_ENDS = (
    "er inger ner l mann berger bichler böck brunner dorfer egger eder gruber hammer hauser hofer huber lechner "
    "leitner maier mayr moser müller reiter schläger steiner thaler wallner wieser wimmer"
)
_FOREIGN = "Jovan Petr Nikol Mark Pavl Stank Radoj Miloš Vuk Živk Hasan Ibrahim Kovač Mat Tom"
_PROVIDERS = ("post.example",) * 5 + ("webmail.example",) * 3 + ("funknetz.example", "example.org", "example.com")
_ADDRESSES = ("{first}.{last}{n}", "{first}{last}{n}", "{first[0]}.{last}{n}", "{last}.{first}{n}", "{first}_{n}")
_STREETS = ("gasse", "straße", "weg", "platz")
_TOWNS = (("1100", "Wien"), ("1220", "Wien"), ("8020", "Graz"), ("4020", "Linz"), ("3100", "St. Pölten"))


class Person(NamedTuple):
    first_name: str
    last_name: str
    email: str
    street: str
    postcode: str
    city: str


def people(count: int) -> Iterator[Person]:
    """The same ones in every run. No two share an e-mail address."""
    chance, taken = random.Random(1), set[str]()
    firsts, common, starts, ends, foreign = (words.split() for words in (_FIRST, _COMMON, _STARTS, _ENDS, _FOREIGN))
    pools = (common, [start + end for start in starts for end in ends], [f"{start}ović" for start in foreign])
    while len(taken) < count:
        first, last = chance.choice(firsts), chance.choice(chance.choices(pools, (10, 85, 5))[0])
        local = chance.choice(_ADDRESSES).format(first=plain(first), last=plain(last), n=chance.randrange(10, 2010))
        if (email := f"{local}@{chance.choice(_PROVIDERS)}") not in taken:
            taken.add(email)
            street = f"{chance.choice(starts)}{chance.choice(_STREETS)} {chance.randrange(1, 120)}"
            yield Person(first, last, email, street, *chance.choice(_TOWNS))


def plain(name: str) -> str:
    """As someone in a hurry types it: in lower case and without accents."""
    return "".join(c for c in unicodedata.normalize("NFD", name.casefold()) if not unicodedata.combining(c))
