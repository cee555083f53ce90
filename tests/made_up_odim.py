"""Small ODIM_H5 files."""

import io

import h5py
import numpy as np

ECHO_RAY, ECHO_GATE = 30, 5


def describe(group, **sections):
    for section, attributes in sections.items():
        for key, value in attributes.items():
            if value is not None:
                group.require_group(section).attrs[key] = np.bytes_(value) if isinstance(value, str) else value


def odim_file(*, elevations=(0.5, 1.5, 2.4), version="2_2", root=None, scan=None, what=None, data=None, zipped=True):
    """Sweeps of 120 rays with one gate of 55 dBZ, followed by one of nodata. The mappings override attributes."""
    if data is None:
        data = np.zeros((120, 40), np.uint8)
        data[ECHO_RAY, ECHO_GATE : ECHO_GATE + 2] = 174, 255
    content = io.BytesIO()
    with h5py.File(content, "w") as file:
        file.attrs["Conventions"] = np.bytes_(f"ODIM_H5/V{version}")
        describe(
            file,
            what={"object": "PVOL", "date": "20240601", "time": "040000", "source": "WMO:00000,RAD:XX41,PLC:Hill"},
            where={"lat": 51.0, "lon": 5.0, "height": 140.0},
            how={"wavelength": 5.3},
        )
        describe(file, **root or {})
        for number, elevation in enumerate(elevations):
            group = file.create_group(f"dataset{number + 1}")
            describe(
                group,
                what={"product": "SCAN", "startdate": "20240601", "starttime": f"04{number:02}00"},
                where={"elangle": elevation, "rscale": 500.0, "rstart": 0.0, "a1gate": 0},
            )
            describe(group, **scan or {})
            moment = group.create_group("data1")
            coding = {"quantity": "DBZH", "gain": 0.5, "offset": -32.0, "nodata": 255.0, "undetect": 0.0}
            describe(moment, what=coding | (what or {}))
            moment.create_dataset("data", data=data, compression="gzip" if zipped else None)
            file.flush()
    return content.getvalue()
