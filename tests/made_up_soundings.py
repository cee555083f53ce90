"""One made-up ascent in every sounding format. It cools 7 K a kilometre: 0 °C at 4,100 m and −20 °C at 6,957 m."""

import io
import json
import math
from datetime import UTC, datetime

TIME = datetime(2024, 6, 1, tzinfo=UTC)
H0_KM, H20_KM = 4.1, 0.1 + 48 / 7

# hPa, m, °C, dew point, direction, m/s
ROWS = [
    (round(1000 * math.exp(-km / 8), 1), 100 + 1000 * km, 28.0 - 7 * km, 18.0 - 7 * km, 270, 2 + 3 * km)
    for km in range(11)
]
KNOTS = 3600 / 1852


def lines(template, **factors):
    height, speed = factors.get("height", 1), factors.get("speed", 1)
    return "".join(
        template.format(p=p, z=z * height, t=t, td=td, d=d, s=s * speed) + "\n" for p, z, t, td, d, s in ROWS
    )


def micaps(stations=(("59280", 113.05, 23.67),)):
    levels = lines("{p} {z:g} {t} {td} {d} {s}", height=0.1)
    body = "".join(f"{code} {lon} {lat} 100 {6 * len(ROWS)}\n{levels}" for code, lon, lat in stations)
    return f"diamond 5 24年06月01日08时温度对数压力图\n24 06 01 08 {len(stations)}\n{body}"


def cma():
    header = "Station_Id_C Year_Data Mon_Data Day_Data Hour_Data PRS_HWC GPH WIN_D WIN_S TEM DPT\n"
    rows = lines("59280 2024 6 1 0 {p} {z} {d} {s} {t} {td} ").splitlines(keepends=True)
    return header + "".join(reversed(rows)) + "59280 2024 6 1 0 380 999999.0000 null null 5.0 null\n"


def wyoming_text():
    rule = "-" * 42 + "\n"
    header = "   PRES   HGHT   TEMP   DWPT   DRCT   SKNT\n    hPa     m      C      C     deg   knot\n"
    rows = lines("{p:7.1f}{z:7.0f}{t:7.1f}{td:7.1f}{d:7}{s:7.1f}", speed=KNOTS)
    return f"59280 Qing Yuan Observations at 00Z 01 Jun 2024\n{rule}{header}{rule} 1010.0     12\n{rows}"


def wyoming_page():
    title, _, rest = wyoming_text().partition("\n")
    place = " Station latitude: 23.67\n Station longitude: 113.05\n"
    return f"<HTML><H2>{title}</H2>\n<PRE>\n{rest}</PRE><PRE>\n{place}</PRE>"


def wyoming_csv():
    header = (
        "time,longitude,latitude,pressure_hPa,geopotential height_m,temperature_C,dew point temperature_C,"
        "wind direction_degree,wind speed_m/s\n"
    )
    return header + lines("2024-06-01 00:00:00,113.05,23.67,{p},{z},{t},{td},{d},{s}")


def spc():
    rows = lines("{p}, {z}, {t}, {td}, {d}, {s}", speed=KNOTS)
    return f"%TITLE%\n 59280   240601/0000 23.67,113.05\n\n%RAW%\n1010, 12, -9999, -9999, -9999, -9999\n{rows}%END%\n"


def igra():
    header = f"#CHM00059280 2024 06 01 00 2315 {len(ROWS):4} ncdc-gts ncdc-gts  236700  1130500\n"
    return header + "".join(
        f"20 -9999 {p * 100:6.0f} {z:5} {t * 10:5.0f} -9999 {(t - td) * 10:5.0f} {d:5} {s * 10:5} \n"
        for p, z, t, td, d, s in ROWS
    )


def iem():
    levels = [{"pres": p, "hght": z, "tmpc": t, "dwpc": td, "drct": d, "sknt": s * KNOTS} for p, z, t, td, d, s in ROWS]
    return json.dumps({"profiles": [{"station": "59280", "valid": "2024-06-01T00:00:00Z", "profile": levels}]})


def bufkit():
    header = (
        "SNPARM = PRES;TMPC;DWPC;DRCT;SKNT;HGHT\n\nSTID = STNM = 59280 TIME = 240601/0000\nSLAT = 23.67 SLON = 113.05\n"
    )
    rows = lines("{p} {t} {td} {d}\n{s} {z}", speed=KNOTS)
    return f"{header}\nPRES TMPC DWPC DRCT\nSKNT HGHT\n{rows}STN YYMMDD/HHMM PMSL\n59280 240601/0000 1010 1 2 3 4 5\n"


FORMATS = (micaps, cma, wyoming_text, wyoming_page, wyoming_csv, spc, igra, iem, bufkit)


def workbook(*sheets):
    import openpyxl

    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
