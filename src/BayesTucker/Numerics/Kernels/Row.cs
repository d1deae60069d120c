using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BayesTucker.Kernels;

/// <summary>A short row of numbers that stays in registers.</summary>
/// <remarks>A conditional expression among the arguments of these methods makes the JIT keep the row in memory instead.</remarks>
internal unsafe interface IRow<TSelf>
    where TSelf : struct, IRow<TSelf>
{
    void Load(double* source, nint width);

    void Store(double* target, nint width);

    void Scale(double factor);

    /// <summary>this += factor x.</summary>
    void AddScaled(double factor, in TSelf x);

    /// <summary>this += factor x, with x in memory.</summary>
    void AddScaled(double factor, double* x, nint width);

    /// <summary>Loads a row for <see cref="Dot"/>, in which each number must stand only once.</summary>
    void LoadOnce(double* source, nint width);

    double Dot(in TSelf x);
}

/// <summary>
/// One to four vectors: a last one z, and before it w, x and y as far as they are needed. Where the width is no whole number
/// of vectors z overlaps the one before, so nothing outside the row is read.
/// </summary>
internal unsafe struct Row<TSimd, TVector, TCount> : IRow<Row<TSimd, TVector, TCount>>
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
    where TCount : struct, ICount
{
    private TVector _w, _x, _y, _z;

    /// <summary>A vector read from the right place in here is zero where z overlaps, and one elsewhere.</summary>
    private static ReadOnlySpan<double> Step => [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1];

    [MethodImpl(Simd.Inline)]
    public void Load(double* source, nint width)
    {
        if (TCount.Value > 1)
        {
            _w = ((TVector*)source)[0];
        }

        if (TCount.Value > 2)
        {
            _x = ((TVector*)source)[1];
        }

        if (TCount.Value > 3)
        {
            _y = ((TVector*)source)[2];
        }

        _z = ((TVector*)(source + width))[-1];
    }

    [MethodImpl(Simd.Inline)]
    public void LoadOnce(double* source, nint width)
    {
        Load(source, width);
        if (TCount.Value > 1)
        {
            nint overlap = (TCount.Value * sizeof(TVector) / sizeof(double)) - width;
            ref double mask = ref Unsafe.Add(ref MemoryMarshal.GetReference(Step), 8 - overlap);
            _z = TSimd.Multiply(_z, Unsafe.As<double, TVector>(ref mask));
        }
    }

    [MethodImpl(Simd.Inline)]
    public readonly void Store(double* target, nint width)
    {
        if (TCount.Value > 1)
        {
            ((TVector*)target)[0] = _w;
        }

        if (TCount.Value > 2)
        {
            ((TVector*)target)[1] = _x;
        }

        if (TCount.Value > 3)
        {
            ((TVector*)target)[2] = _y;
        }

        ((TVector*)(target + width))[-1] = _z;
    }

    [MethodImpl(Simd.Inline)]
    public void Scale(double factor)
    {
        TVector factors = TSimd.Broadcast(factor);
        if (TCount.Value > 1)
        {
            _w = TSimd.Multiply(factors, _w);
        }

        if (TCount.Value > 2)
        {
            _x = TSimd.Multiply(factors, _x);
        }

        if (TCount.Value > 3)
        {
            _y = TSimd.Multiply(factors, _y);
        }

        _z = TSimd.Multiply(factors, _z);
    }

    [MethodImpl(Simd.Inline)]
    public void AddScaled(double factor, in Row<TSimd, TVector, TCount> x)
    {
        TVector factors = TSimd.Broadcast(factor);
        if (TCount.Value > 1)
        {
            _w = TSimd.MultiplyAdd(factors, x._w, _w);
        }

        if (TCount.Value > 2)
        {
            _x = TSimd.MultiplyAdd(factors, x._x, _x);
        }

        if (TCount.Value > 3)
        {
            _y = TSimd.MultiplyAdd(factors, x._y, _y);
        }

        _z = TSimd.MultiplyAdd(factors, x._z, _z);
    }

    [MethodImpl(Simd.Inline)]
    public void AddScaled(double factor, double* x, nint width)
    {
        Row<TSimd, TVector, TCount> row = default;
        row.Load(x, width);
        AddScaled(factor, in row);
    }

    [MethodImpl(Simd.Inline)]
    public readonly double Dot(in Row<TSimd, TVector, TCount> x)
    {
        TVector sum = TSimd.Multiply(_z, x._z);
        sum = TCount.Value > 1 ? TSimd.MultiplyAdd(_w, x._w, sum) : sum;
        sum = TCount.Value > 2 ? TSimd.MultiplyAdd(_x, x._x, sum) : sum;
        sum = TCount.Value > 3 ? TSimd.MultiplyAdd(_y, x._y, sum) : sum;
        return TSimd.First(TSimd.Total(sum));
    }
}
