"""A known day of traffic, to write in many layouts."""

import random

import pytest

from scenarios import CountHints, read_counts

QUARTERS = range(0, 1440, 15)
HOURS = range(0, 1440, 60)


def count(minute, stream=0, length=15):
    """Vehicles in the interval from this minute, in one of several streams."""
    if length > 15:
        return sum(count(each, stream) for each in range(minute, minute + length, 15))
    usual = 20 + 120 * (400 < minute < 1140) + 17 * stream
    return (usual + random.Random(minute * 100 + stream).randrange(40)) * length // 15


def day(*streams, length=15, hours=range(24)):
    """The mean of the streams by the hour."""
    streams = streams or [0]

    def flow(hour):
        minutes = range(60 * hour, 60 * hour + 60, length)
        return sum(count(m, stream, length) for m in minutes for stream in streams) / len(streams)

    return pytest.approx([flow(hour) if hour in hours else None for hour in range(24)])


def clock(minute):
    return f"{minute // 60:02}:{minute % 60:02}"


def twelve(minute, marked=True):
    half = " PM" if minute % 1440 >= 720 else " AM"
    return f"{(minute // 60 - 1) % 12 + 1}:{minute % 60:02}{half * marked}"


def write(folder, *parts, separator=","):
    """Each part is a line, or rows of cells."""
    lines = []
    for part in parts:
        rows = [[part]] if isinstance(part, str) else part
        lines += [separator.join(map(str, row)) for row in rows]
    path = folder / "counts.csv"
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def flows(path, **hints):
    found = read_counts(path, CountHints(**hints))
    return {each.name: list(each.hourly_veh_h) for each in found.series}


def remarks(path, **hints):
    found = read_counts(path, CountHints(**hints))
    return " ".join([*found.remarks, *(text for each in found.series for text in each.warnings)])
