"""Writes ReferenceTables.cs beside this script. Needs mpmath; the tests do not."""
from pathlib import Path

import mpmath as mp

mp.mp.dps = 50
ORDERS = [0, 0.3, 0.5, 1, 1.5, 2, 7.25, 30, 150, 2500.5, 40000, 1e6]
ARGUMENTS = [1e-8, 1e-4, 0.03, 1, 12, 200, 3000, 1e5, 1e6, 1e8]
SHAPES = [1e-9, 1e-4, 0.5, 1, 3.7, 12.5, 19.9, 20, 1e3, 1e7, 1e12]


def log_k(order, z):
    """mpmath's own K where its series converge; else eight terms of Debye's expansion, good to 1e-25 there."""
    order, z = abs(mp.mpf(order)), mp.mpf(z)
    if order < 2000:
        return mp.log(mp.besselk(order, z))
    radius = mp.hypot(order, z)
    u, series = {0: mp.mpf(1)}, 0
    for k in range(8):
        series += sum(c * (order / radius) ** e for e, c in u.items()) / (-order) ** k
        following = {}
        for e, c in u.items():
            following[e + 1] = following.get(e + 1, 0) + c * (mp.mpf(e) / 2 + mp.mpf(1) / (8 * (e + 1)))
            following[e + 3] = following.get(e + 3, 0) - c * (mp.mpf(e) / 2 + mp.mpf(5) / (8 * (e + 3)))
        u = following
    return mp.log(mp.pi / 2 / radius) / 2 - radius + order * mp.asinh(order / z) + mp.log(series)


def bessel_row(order, z):
    here = log_k(order, z)
    return order, z, here, mp.exp(log_k(mp.mpf(order) + 1, z) - here), mp.exp(log_k(mp.mpf(order) - 1, z) - here)


def gamma_row(shape):
    a, b = mp.mpf(shape), mp.mpf(2.5)
    mean_log = mp.digamma(a) - mp.log(b)

    def expected(a0, b0):
        return a0 * mp.log(b0) - mp.loggamma(a0) + (a0 - 1) * mean_log - b0 * a / b

    vague = mp.mpf(1e-9)
    return shape, mean_log, mp.loggamma(a) - a * mp.log(b), -expected(a, b), expected(vague, vague), expected(mp.mpf(40), mp.mpf(3))


def table(name, columns, rows):
    lines = "".join(f"        [{', '.join(repr(float(x)) for x in row)}],\n" for row in rows)
    return f"    // {columns}\n    public static readonly double[][] {name} =\n    [\n{lines}    ];\n"


assert abs(log_k(2500.5, 200) - mp.log(mp.besselk(2500.5, 200))) < 1e-24
Path(__file__).with_name("ReferenceTables.cs").write_text(
    "namespace BayesTucker.Tests.Distributions;\n\n// Written by make_tables.py.\ninternal static class ReferenceTables\n{\n"
    + table("Bessel", "Order v, argument, log K, K(v + 1) / K(v), K(v - 1) / K(v).", [bessel_row(v, z) for v in ORDERS for z in ARGUMENTS])
    + "\n"
    + table("Gamma", "At rate 2.5: shape, E log x, log normaliser, entropy, E log Gamma(1e-9, 1e-9), E log Gamma(40, 3).", map(gamma_row, SHAPES))
    + "}\n")
