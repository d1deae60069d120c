using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>
/// One pass of the reduction to tridiagonal form: A −= vwᵀ + wvᵀ for the last reflection, and p = Au for the next.
/// </summary>
internal readonly unsafe struct ReductionLoop(
    double* a, nint stride, nint rows, double* v, double* w, double* u, double* p) : IBandLoop
{
    [MethodImpl(Simd.Hot)]
    public void Run<TRow>(nint first, nint width)
        where TRow : struct, IRow<TRow>
    {
        TRow minusV = default, minusW = default, sum = default, x = default;
        minusV.Load(v + first, width);
        minusW.Load(w + first, width);
        minusV.Scale(-1);
        minusW.Scale(-1);
        double* row = a + first;
        for (nint i = 0; i < rows; i++, row += stride)
        {
            x.Load(row, width);
            x.AddScaled(v[i], in minusW);
            x.AddScaled(w[i], in minusV);
            x.Store(row, width);
            sum.AddScaled(u[i], in x);
        }

        sum.Store(p + first, width);
    }
}

/// <summary>Z = H₂ ⋯ Hₙ₋₁Z, where Hᵢ = I − uuᵀ and u is the first i numbers in row i of <paramref name="reflections"/>.</summary>
internal readonly unsafe struct ReflectionLoop(double* reflections, double* z, nint stride, nint n) : IBandLoop
{
    [MethodImpl(Simd.Hot)]
    public void Run<TRow>(nint first, nint width)
        where TRow : struct, IRow<TRow>
    {
        // Each pass applies one reflection and takes the product with the next. Row n holds zeros, to start with.
        TRow product = default, x = default;
        nint step = stride;
        for (nint i = n; i >= 2; i--)
        {
            double* u = reflections + (i * step), next = u - step, row = z + first;
            TRow sum = default;
            for (nint k = 0; k < i; k++, row += step)
            {
                x.Load(row, width);
                x.AddScaled(u[k], in product);
                x.Store(row, width);
                sum.AddScaled(next[k], in x);
            }

            product = sum;
            product.Scale(-1);
        }
    }
}

/// <summary>
/// Applies sweeps of plane rotations to the rows of Z. A sweep is a pair (low, high) in <paramref name="sweeps"/>, and turns
/// rows i and i + 1 for i from high − 1 down to low, each by the next (cosine, sine) in <paramref name="turns"/>.
/// </summary>
internal readonly unsafe struct RotationLoop(double* z, nint stride, int* sweeps, int count, double* turns) : IBandLoop
{
    [MethodImpl(Simd.Hot)]
    public void Run<TRow>(nint first, nint width)
        where TRow : struct, IRow<TRow>
    {
        TRow carried = default, x = default;
        double* turn = turns;
        nint step = stride;
        for (int sweep = 0; sweep < count; sweep++)
        {
            double* top = z + (sweeps[2 * sweep] * step) + first, row = z + (sweeps[(2 * sweep) + 1] * step) + first;
            carried.Load(row, width);
            for (; row > top; row -= step, turn += 2)
            {
                double cosine = turn[0], sine = turn[1];
                x.Load(row - step, width);
                TRow done = x;
                done.Scale(sine);
                done.AddScaled(cosine, in carried);
                done.Store(row, width);
                x.Scale(cosine);
                x.AddScaled(-sine, in carried);
                carried = x;
            }

            carried.Store(row, width);
        }
    }
}
