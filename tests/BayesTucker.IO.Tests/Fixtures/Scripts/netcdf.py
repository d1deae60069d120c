"""Writes netCDF files of every version, type and kind of gap, each with netCDF4's own reading of v as NAME.npy."""
import warnings

import netCDF4
import numpy as np

warnings.simplefilter("ignore")
x = np.random.default_rng(0).normal(20, 5, (7, 3, 5))
gappy = np.ma.array(x, mask=x > 25)


def make(name, form, kind, values, attributes={}, records=False, raw=False, alone=False, **options):
    with netCDF4.Dataset(path := f"{name}-{form}.nc", "w", format=form) as file:
        for axis, size in zip("tyx", x.shape):
            file.createDimension(axis, None if records and axis == "t" else size)
        if not alone:
            file.createVariable("t", "i2", "t")[:] = np.arange(7)
        variable = file.createVariable("v", kind, tuple("tyx"), **options)
        variable.setncatts(attributes)
        variable.set_auto_maskandscale(not raw)
        variable[:len(values)] = values
    with netCDF4.Dataset(path) as file:
        np.save(path + ".npy", np.ma.filled(file["v"][:].astype(float), np.nan))


for form in "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC", "NETCDF4":
    for kind in "i1 i2 i4 f4 f8".split() + "u1 u2 u4 i8 u8".split() * (form in ("NETCDF3_64BIT_DATA", "NETCDF4")):
        make(f"fixed-{kind}", form, kind, gappy.astype(kind))
        make(f"records-{kind}", form, kind, gappy.astype(kind), records=True)
    make("lone-record", form, "i1", x, records=True, alone=True)
    make("short-of-the-end", form, "f4", x[:4], records=True)
    make("packed", form, "i2", gappy, {"scale_factor": 0.01, "add_offset": 20.0})
    make("packed-single", form, "i2", gappy, {"scale_factor": np.float32(0.01), "add_offset": np.float32(20)}, fill_value=-999)
    make("two-missing", form, "f4", np.select([x > 27, x < 13], [-999, -888], x), {"missing_value": np.float32([-999, -888])})
    make("range", form, "f8", x, {"valid_range": [15.0, 25.0]})
    make("minimum", form, "i2", x, {"scale_factor": 0.5, "valid_min": np.int16(30)})
    make("range-in-other-units", form, "i2", x, {"scale_factor": 0.01, "valid_range": np.float32([0.5, 22.5])})
    # netCDF4 passes over such a range, which Unidata's Java library applies to the unpacked values.
    np.save(path := f"range-in-other-units-{form}.nc.npy", np.where((read := np.load(path)) > 22.5, np.nan, read))
    make("unsigned", form, "i2", (x * 2000).astype("u2").view("i2"), {"_Unsigned": "true", "valid_range": np.int16([0, -9000])},
         raw=True, fill_value=-1)
    make("unsigned-bytes", form, "i1", (x * 7).astype("u1").view("i1"), {"_Unsigned": "true"}, raw=True)
make("bytes-not-prefilled", "NETCDF4", "u1", np.where(x > 25, 255, x), fill_value=False)
make("big-endian", "NETCDF4", ">f4", gappy, endian="big", fill_value=-1.0)
make("compressed", "NETCDF4", "f4", gappy, zlib=True, fletcher32=True, chunksizes=(3, 2, 2))
make("half-written", "NETCDF4", "f4", x[:2], chunksizes=(1, 3, 5))
make("many-attributes", "NETCDF4", "i2", gappy, {"scale_factor": 0.1, **{f"note{k}": "é" * 400 * k for k in range(30)}})
