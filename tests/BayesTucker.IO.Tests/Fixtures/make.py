"""Writes the fixtures beside it with SciPy, h5py, NiBabel, netCDF4 and tifffile.
Each holds x[i, j, k] = 12 i + 4 j + k in the shape 2×3×4."""
import os

import h5py
import netCDF4
import nibabel
import numpy as np
import tifffile
from scipy.io import savemat
from scipy.io.matlab import MatlabObject
from scipy.sparse import csc_matrix

os.chdir(os.path.dirname(os.path.abspath(__file__)))
x = np.arange(24.0).reshape(2, 3, 4)
listed = {"subs": np.argwhere(x) + 1.0, "vals": x[x != 0][:, None], "size": np.array([[2.0, 3, 4]])}


def instance(classname, **fields):
    return MatlabObject(np.array([[tuple(fields.values())]], [(name, object) for name in fields]), classname)


def cells(*rows):
    array = np.empty((len(rows), 2), object)
    for i, (values, name) in enumerate(rows):
        array[i, 0], array[i, 1] = values, name
    return array


variables = {
    "study": {"note": "text", "scans": {"day1": x.astype("i2")}},
    "T": instance("tensor", data=x, size=listed["size"]),
    "S": instance("sptensor", **listed),
    "D": instance(
        "dataset", name="eem", data=x,
        label=cells((np.array(["blank", "tea"]), "sample"), ("", ""), ("", "")),
        axisscale=cells(([], ""), (np.array([250, 250.5, 251]), "emission"), ([], ""))),
    "sparse": csc_matrix(x[0]), "z": x * 1j, "c": cells((1, "a"))}
savemat("v6.mat", variables)
savemat("v7.mat", variables, do_compression=True)
savemat("v4.mat", {"unfolded": x.reshape(2, 12, order="F"), "sparse": csc_matrix(x[0]), "note": "text"}, format="4")

with h5py.File("v73.mat", "w", userblock_size=512) as file:
    for name, classname, fields in ("T", "tensor", {"data": x}), ("S", "sptensor", listed):
        file.create_group(name).attrs["MATLAB_class"] = np.bytes_(classname)
        for field, value in fields.items():
            file[name].create_dataset(field, data=value.T).attrs["MATLAB_class"] = np.bytes_("double")
with open("v73.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")

with h5py.File("plain.h5", "w") as file:
    file.create_dataset("run/x", data=x.astype("f4"), chunks=(1, 2, 4), compression="gzip", shuffle=True)
    file.create_dataset("packed", data=(2 * x - 2).astype("i2")).attrs.update(scale_factor=0.5, add_offset=1.0)
    file["z"] = x * 1j

affine = np.array([[0, -2, 0, 10], [3, 0, 0, -20], [0, 0, 4, 30], [0, 0, 0, 1.0]])
for name, kind, order in ("scaled.nii", nibabel.Nifti1Image, ">"), ("scaled2.nii", nibabel.Nifti2Image, "<"):
    image = kind((2 * x - 2).astype("i2"), affine, kind.header_class(endianness=order), dtype="i2")
    image.header.set_slope_inter(0.5, 1)
    image.to_filename(name)

np.savez_compressed("packed.npz", x=np.asfortranarray(x.astype(">f4")), axis=np.arange(4), pickled=np.array([None]))

for name, form in ("cdf1.nc", "NETCDF3_CLASSIC"), ("cdf5.nc", "NETCDF3_64BIT_DATA"), ("hdf.nc", "NETCDF4"):
    with netCDF4.Dataset(name, "w", format=form) as file:
        for axis, size in zip("tyx", (None, 3, 4)):
            file.createDimension(axis, size)
        file.createVariable("t", "i2", "t").units = "days since 2020-01-01"
        file.createVariable("v", "i2", tuple("tyx"), zlib=True, fill_value=-1).setncatts({"scale_factor": 0.5, "valid_min": 0})
        file["t"][:], file["v"][:] = [0, 1], x

tifffile.imwrite("tiled.tif", x.astype(">u2"), photometric="minisblack", tile=(16, 16), compression="zlib", bigtiff=True)
