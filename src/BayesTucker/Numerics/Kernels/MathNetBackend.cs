using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace BayesTucker.Kernels;

/// <summary>
/// The Math.NET provider that is active when the fit starts. It takes whole column-major arrays, so all is copied.
/// </summary>
internal sealed class MathNetBackend : LibraryBackend
{
    private readonly ILinearAlgebraProvider _provider = LinearAlgebraControl.Provider;

    protected override void Product(MatrixView a, MatrixView b, MatrixView c, bool accumulate)
    {
        // Cᵀ = BᵀAᵀ, and a row-major copy is the column-major transpose.
        var result = accumulate ? c.Copy() : new MatrixView(c.Rows, c.Columns);
        _provider.MatrixMultiplyWithUpdate(
            Transpose.DontTranspose, Transpose.DontTranspose, 1,
            b.Copy().Data, b.Columns, b.Rows, a.Copy().Data, a.Columns, a.Rows, accumulate ? 1 : 0, result.Data);
        result.CopyTo(c);
    }

    protected override bool Factor(MatrixView a)
    {
        var factor = Symmetric(a);
        try
        {
            _provider.CholeskyFactor(factor.Data, a.Rows);
        }
        catch (ArgumentException)
        {
            // Math.NET has no other way to say that a matrix is not positive definite.
            return false;
        }

        factor.T.CopyTo(a);
        return true;
    }

    protected override void Invert(MatrixView l)
    {
        var inverse = new MatrixView(l.Rows, l.Rows);
        Triangles.SetIdentity(inverse);
        _provider.CholeskySolveFactored(l.T.Copy().Data, l.Rows, inverse.Data, l.Rows);
        inverse.CopyTo(l);
    }

    protected override void RisingEigen(MatrixView a, Span<double> values)
    {
        // On a matrix of low rank, Math.NET's own solver can run down into subnormal numbers, and its vectors then lose
        // their unit length. A shift of the spectrum keeps it away from them, at the price of the smallest eigenvalues' digits.
        if (!TryEigen(a, values, 0) && !TryEigen(a, values, Triangles.Largest(a)))
        {
            throw new ArithmeticException(
                "Math.NET's provider gave eigenvectors that are not orthonormal. Use another back end.");
        }
    }

    private static MatrixView Symmetric(MatrixView lower)
    {
        var copy = lower.Copy();
        Packing.Mirror(copy);
        return copy;
    }

    private bool TryEigen(MatrixView a, Span<double> values, double shift)
    {
        int n = a.Rows;
        var (shifted, vectors, eigenvalues) = (Symmetric(a), new MatrixView(n, n), new Complex[n]);
        for (int i = 0; i < n; i++)
        {
            shifted[i, i] += shift;
        }

        _provider.EigenDecomp(isSymmetric: true, n, shifted.Data, vectors.Data, eigenvalues, new double[n * n]);
        for (int i = 0; i < n; i++)
        {
            values[i] = eigenvalues[i].Real - shift;

            // A sound solver misses the unit length by a few roundings for each row.
            if (!(Math.Abs(TensorPrimitives.SumOfSquares<double>(vectors.Row(i)) - 1) <= 4e-15 * (n + 1)))
            {
                return false;
            }
        }

        vectors.CopyTo(a);
        return true;
    }
}
