"""Writes pictures and ENVI cubes in many encodings, each with the values that it holds as NAME.npy."""
import itertools

import numpy as np
import tifffile
from PIL import Image, ImageSequence

rng = np.random.default_rng(0)
levels = rng.integers(0, 256, (3, 21, 19, 4), "u1")


def pillow(name, pages, read=None, **options):
    pages[0].save(name, **options, **({"save_all": True, "append_images": pages[1:]} if pages[1:] else {}))
    read = [np.array(page.convert(read) if read else page, float) for page in ImageSequence.Iterator(Image.open(name))]
    np.save(name + ".npy", read if read[1:] else read[0])


def tiff(name, values, stored=None, **options):
    tifffile.imwrite(name, values if stored is None else stored, **options)
    np.save(name + ".npy", values.astype(float))


colour = [Image.fromarray(page) for page in levels]
for mode in "1", "L", "RGB":
    for extension in "png", "bmp", "tif":
        pillow(f"{mode}.{extension}", [colour[0].convert(mode)])
for name in "LA.png", "RGBA.png", "LA.tif", "RGBA.tif", "CMYK.tif":
    pillow(name, [colour[0].convert(name.split(".")[0])])
for name, colours in ("palette.png", 200), ("palette4.png", 9), ("palette.bmp", 200):
    pillow(name, [colour[0].convert("RGB").quantize(colours)], "RGB")
pillow("16.png", [Image.fromarray(rng.integers(0, 65536, (21, 19), "u2"))])
for packing in "raw", "tiff_lzw", "packbits", "tiff_adobe_deflate":
    pillow(f"stack-{packing}.tif", [page.convert("L") for page in colour], compression=packing)
    pillow(f"colour-{packing}.tif", [page.convert("RGB") for page in colour], compression=packing)
pillow("fax.tif", [colour[0].convert("1")], compression="group4")
pillow("predicted-floats.tif", [Image.fromarray(rng.normal(size=(21, 19)).astype("f4"))], compression="tiff_lzw", tiffinfo={317: 3})

for kind, order in itertools.product("u1 i1 u2 i2 u4 i4 f2 f4 f8".split(), "<>"):
    values = (levels[..., 0] / 3 * (1 if kind[1] == "1" else 300)).astype(kind)
    tiff(f"{kind}-{ord(order)}.tif", values, byteorder=order, photometric="minisblack", rowsperstrip=4)
    tiff(f"{kind}-{ord(order)}-tiled.tif", values, byteorder=order, photometric="minisblack", tile=(16, 16), compression="zlib",
         predictor=kind in ("u1", "u2", "i2"))
tiff("big.tif", levels[..., 0], bigtiff=True, photometric="minisblack")
tiff("planar.tif", levels[..., :3], np.moveaxis(levels[..., :3], 3, 1), photometric="rgb", planarconfig="separate", rowsperstrip=5)
tiff("white-is-zero.tif", levels[0, ..., 0], 255 - levels[0, ..., 0], photometric="miniswhite")
tiff("hyperstack.tif", levels.reshape(6, 42, 19), levels.reshape(2, 3, 42, 19), imagej=True)
tiff("no-data.tif", np.where(levels[0, ..., 0] > 99, np.nan, 1), np.where(levels[0, ..., 0] > 99, -9.9, 1).astype("f4"),
     extratags=[(42113, "s", 0, "-9.9")])
with tifffile.TiffWriter("thumbnail.tif") as file:
    file.write(levels[0, :4, :4, 0], subfiletype=1)
    file.write(levels[0, ..., 0])
np.save("thumbnail.tif.npy", levels[0, ..., 0])

cube = levels[..., 0]
for (interleave, axes), (code, kind) in itertools.product(
        {"bsq": (0, 1, 2), "bil": (1, 0, 2), "BIP": (1, 2, 0)}.items(), {1: "u1", 2: ">i2", 4: "<f4", 5: ">f8", 12: "<u2"}.items()):
    name = f"cube-{interleave}-{code}"
    open(name + {"bsq": "", "bil": ".bil", "BIP": ".dat"}[interleave], "wb").write(b"\x1f\x8b." + cube.transpose(axes).astype(kind).tobytes())
    open(name + ".hdr", "w", newline="\r\n").write(
        f"ENVI\ndescription = {{\n lines = 1, a remark}}\nsamples = 19\nLines   = 21\nbands = 3\nheader offset = 3\n; bands = 4\n"
        f"data type = {code}\ninterleave = {interleave}\nbyte order = {int(kind[0] == '>')}\ndata ignore value = {cube[0, 0, 0]}\n")
    np.save(name + ".hdr.npy", np.where(cube == cube[0, 0, 0], np.nan, cube))
