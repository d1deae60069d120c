"""Writes HDF5 files of every layout, each with h5py's own reading of v as NAME.npy."""
import itertools
import zlib

import h5py
import numpy as np

x = np.random.default_rng(0).normal(20, 5, (7, 9, 11))


def make(name, fill, **options):
    with h5py.File(path := f"{name}.h5", "w", **options) as file:
        fill(file)
        np.save(path + ".npy", file["v"][()].astype(float))


def plain(kind="f8", **options):
    return lambda file: file.create_dataset("v", data=x.astype(kind), **options)


def partly(shape, **options):
    def fill(file):
        file.create_dataset("v", shape, "f4", **options)[1:8, :9, :11] = x
    return fill


def allocated_early(file):
    creation = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    creation.set_chunk((3, 4, 5))
    creation.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    h5py.Dataset(h5py.h5d.create(file.id, b"v", h5py.h5t.IEEE_F64LE, h5py.h5s.create_simple(x.shape, (20, 20, 20)), creation))[:] = x


def skipping_filters(**options):
    def fill(file):
        data = file.create_dataset("v", x.shape, "f8", chunks=(1, 9, 11), shuffle=True, compression="gzip", **options)
        for k, part in enumerate(x):
            packed = part.tobytes() if k & 1 else part.view("u1").reshape(-1, 8).T.tobytes()
            data.id.write_direct_chunk((k, 0, 0), packed if k & 2 else zlib.compress(packed), filter_mask=k & 3)
    return fill


def twelve_bits(kind, offset):
    def fill(file):
        (narrow := kind.copy()).set_precision(12)
        narrow.set_offset(offset)
        h5py.Dataset(h5py.h5d.create(file.id, b"v", narrow, h5py.h5s.create_simple(x.shape)))[:] = 100 * x - 2000
    return fill


for version, most in itertools.product(("earliest", "latest"), (7, None)):
    make(f"filter-mask-{version}-{most}", skipping_filters(maxshape=(most, 9, 11)), libver=version)
for name, offset in ("I16LE", 0), ("I16BE", 3), ("U32LE", 9):
    make(f"twelve-bits-{name}", twelve_bits(getattr(h5py.h5t, "STD_" + name), offset))
for version, packing in itertools.product(("earliest", "latest"), (None, "gzip")):
    growths = [(7, 9, 11), (20, 20, 20), (None, 9, 11), (None, 30, 11), (None, None, 40), (None, None, None)]
    for k, most in enumerate(growths + [(7, None, 11)] * (version == "earliest")):
        make(f"growable{k}-{version}-{packing}", plain(chunks=(3, 4, 5), maxshape=most, compression=packing), libver=version)
    make(f"unwritten-{version}-{packing}", partly((20, 30, 40), chunks=(2, 2, 3), compression=packing, fillvalue=-5), libver=version)
    make(f"empty-{version}-{packing}", lambda file: file.create_dataset("v", (4, 5), "i2", compression=packing, fillvalue=3), libver=version)
    make(f"one-chunk-{version}-{packing}", plain(chunks=x.shape, compression=packing), libver=version)
make("nearly-unwritten", partly((150, 150, 150), chunks=(16, 16, 16), compression="gzip"))
make("growable-implicit", allocated_early, libver="latest")
make("scale-offset", plain("i4", scaleoffset=0))
make("largest-level", lambda file: file.create_dataset("v", data=np.full((2, 3), 65535, "u2")))
for kind in ">f8", ">f4", ">i2", ">u4", "f2", "bool":
    make(f"type-{np.dtype(kind).name}", plain(kind))
    make(f"type-{np.dtype(kind).name}-chunked", plain(kind, compression="gzip", shuffle=True))
for size in 512, 1024, 4096, 1 << 16:
    make(f"user-block-{size}", plain(compression="gzip"), userblock_size=size, libver="latest" if size == 1024 else "earliest")
with open("user-block-added.h5", "wb") as file:
    file.write(b"A remark".ljust(2048) + open("scale-offset.h5", "rb").read())
np.save("user-block-added.h5.npy", x.astype("i4"))
