using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace BayesTucker.Kernels;

/// <summary>
/// A correlation over three coordinates: k = u⁴(1 + a·ru + c·r²u²), where u = 1/(1 + r/4) and r = |Fᵀ·lag|. These are the Matérn
/// functions of order ½, 3/2 and 5/2, averaged over a Gamma(4, 4) rate. So k is positive definite, and needs no exponential.
/// </summary>
/// <param name="factor">F, a lower triangular matrix of three rows.</param>
/// <param name="linear">a: the share of the orders 3/2 and 5/2.</param>
/// <param name="quadratic">c: the share of the order 5/2, times <see cref="Smoothest"/>.</param>
internal readonly unsafe struct MaternTerm(MatrixView factor, double linear, double quadratic)
{
    /// <summary>The shape and the rate of the Gamma distribution.</summary>
    public const int Tail = 4;

    /// <summary>c for the order 5/2 alone: a third of the rate's mean square.</summary>
    public const double Smoothest = (Tail + 1.0) / (3 * Tail);

    /// <summary>The slopes of <see cref="AddSlopes"/>: the lower triangle of FFᵀ by rows, then a and c.</summary>
    public const int SlopeCount = 8;

    private readonly double _xx = factor[0, 0], _yx = factor[1, 0], _yy = factor[1, 1];
    private readonly double _zx = factor[2, 0], _zy = factor[2, 1], _zz = factor[2, 2];

    /// <summary>The loops run over whole vectors, so every row is this long.</summary>
    public static int Padded(int count) => (count + Lanes.Count - 1) & -Lanes.Count;

    /// <summary>sum[j] += gain[j] k(from − to[j]), where the three rows of <paramref name="to"/> hold the coordinates.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add((double X, double Y, double Z) from, MatrixView to, ReadOnlySpan<double> gain, Span<double> sum)
    {
        Pinning.Require(to.Rows == 3 && sum.Length == Padded(sum.Length) && sum.Length <= Math.Min(to.Columns, gain.Length));
        Lanes x = Vector512.Create(from.X), y = Vector512.Create(from.Y), z = Vector512.Create(from.Z),
            a = Vector512.Create(linear), c = Vector512.Create(quadratic);
        Lanes xx = Vector512.Create(_xx), yx = Vector512.Create(_yx), yy = Vector512.Create(_yy), zx = Vector512.Create(_zx),
            zy = Vector512.Create(_zy), zz = Vector512.Create(_zz);
        fixed (double* xs = to, gains = gain, sums = sum)
        {
            double* ys = xs + to.RowStride, zs = ys + to.RowStride;
            for (nint j = 0; j < sum.Length; j += Lanes.Count)
            {
                Lanes dx = Vector512.Load(xs + j) - x, dy = Vector512.Load(ys + j) - y, dz = Vector512.Load(zs + j) - z;
                var r = Length(Fma(xx, dx, Fma(yx, dy, zx * dz)), Fma(yy, dy, zy * dz), zz * dz);
                Lanes u = Decay(r), p = r * u, square = u * u;
                var k = square * square * Fma(Fma(c, p, a), p, Lanes.One);
                Fma(k, Vector512.Load(gains + j), Vector512.Load(sums + j)).Store(sums + j);
            }
        }
    }

    /// <summary>Adds the slopes of Σ weight[j] gain[j] k(from − to[j]) by each gain, and by this term's own numbers.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddSlopes(
        (double X, double Y, double Z) from, MatrixView to, ReadOnlySpan<double> gain, ReadOnlySpan<double> weight,
        Span<double> byGain, Span<double> slopes)
    {
        int count = weight.Length;
        Pinning.Require(to.Rows == 3 && count == Padded(count));
        Pinning.Require(count <= Math.Min(to.Columns, Math.Min(gain.Length, byGain.Length)));
        Lanes sxx = default, syx = default, syy = default, szx = default, szy = default, szz = default;
        Lanes byLinear = default, byQuadratic = default, a = Vector512.Create(linear), c = Vector512.Create(quadratic);
        fixed (double* xs = to, gains = gain, weights = weight, sums = byGain)
        {
            double* ys = xs + to.RowStride, zs = ys + to.RowStride;
            for (nint j = 0; j < count; j += Lanes.Count)
            {
                Lanes dx = Vector512.Load(xs + j) - Vector512.Create(from.X);
                Lanes dy = Vector512.Load(ys + j) - Vector512.Create(from.Y);
                Lanes dz = Vector512.Load(zs + j) - Vector512.Create(from.Z);
                var r = Length((dx * _xx) + (dy * _yx) + (dz * _zx), (dy * _yy) + (dz * _zy), dz * _zz);
                Lanes u = Decay(r), p = r * u, square = u * u, shape = Fma(Fma(c, p, a), p, Lanes.One);
                Lanes weighted = square * square * Vector512.Load(weights + j), gained = weighted * Vector512.Load(gains + j);
                Fma(weighted, shape, Vector512.Load(sums + j)).Store(sums + j);
                byLinear = Fma(gained, p, byLinear);
                byQuadratic = Fma(gained * p, p, byQuadratic);

                // Where r is zero so is the lag, and any finite slope will do.
                var bySquare = gained * u * ((u * Fma(c + c, p, a)) - shape) / (r + r + Vector512.Create(1e-100));
                Lanes alongX = bySquare * dx, alongY = bySquare * dy;
                sxx = Fma(alongX, dx, sxx);
                syx = Fma(alongX, dy, syx);
                szx = Fma(alongX, dz, szx);
                syy = Fma(alongY, dy, syy);
                szy = Fma(alongY, dz, szy);
                szz = Fma(bySquare * dz, dz, szz);
            }
        }

        slopes[0] += Vector512.Sum(sxx);
        slopes[1] += Vector512.Sum(syx);
        slopes[2] += Vector512.Sum(syy);
        slopes[3] += Vector512.Sum(szx);
        slopes[4] += Vector512.Sum(szy);
        slopes[5] += Vector512.Sum(szz);
        slopes[6] += Vector512.Sum(byLinear);
        slopes[7] += Vector512.Sum(byQuadratic);
    }

    [MethodImpl(Simd.Inline)]
    private static Lanes Fma(Lanes a, Lanes b, Lanes c) => Vector512.MultiplyAddEstimate(a, b, c);

    [MethodImpl(Simd.Inline)]
    private static Lanes Length(Lanes x, Lanes y, Lanes z) =>
        Vector512.Sqrt(Fma(x, x, Fma(y, y, z * z)));

    [MethodImpl(Simd.Inline)]
    private static Lanes Decay(Lanes r) => Vector512.Create<double>(Tail) / (Vector512.Create<double>(Tail) + r);
}
