from datetime import UTC, datetime

from hailscope.base.clock import clock_text, default_zone


def test_times_are_labelled_and_cinrad_is_in_beijing_time():
    time = datetime(2020, 3, 27, 19, 42, tzinfo=UTC)
    assert clock_text(time, default_zone("cinrad-legacy")) == "2020-03-28 03:42 BJT"
    assert clock_text(time, default_zone("odim")) == "2020-03-27 19:42 UTC"
    assert clock_text(time, "America/Chicago", date=False) == "14:42 CDT"
