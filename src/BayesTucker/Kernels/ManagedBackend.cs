using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Kernels;

/// <summary>The default back end, on vectors of <paramref name="lanes"/> numbers.</summary>
internal sealed class ManagedBackend(Workers workers, int lanes) : IBackend
{
    private readonly Gemm _gemm = new(workers, lanes);

    public void Multiply(MatrixView a, MatrixView b, MatrixView c, bool accumulate = false) => _gemm.Multiply(a, b, c, accumulate ? 1 : 0);

    public void MultiplyEach(MatrixView a, MatrixView b, MatrixView c, int count) => _gemm.MultiplyEach(a, b, c, count);

    public void SumProducts(MatrixView a, MatrixView b, MatrixView c, int count) => _gemm.Multiply(a, b.T, c, 0, count);

    public void AddGram(MatrixView a, MatrixView c, int count = 1)
    {
        _gemm.Multiply(a, a.T, c, 1, count, lower: true);
        Packing.Mirror(c);
    }

    public bool Cholesky(MatrixView a) => SmallCholesky.Factor(a);

    public void InvertFromCholesky(MatrixView l)
    {
        var factor = l.Copy();
        for (int i = 0; i < l.Rows; i++)
        {
            l.Row(i).Clear();
            l[i, i] = 1;
            SmallCholesky.Solve(factor, l.Row(i));
        }
    }

    public void SymmetricEigen(MatrixView a, Span<double> values)
    {
        int n = a.Rows;
        var evd = Matrix<double>.Build.Dense(n, n, (i, j) => a[i, j]).Evd(Symmetricity.Symmetric);
        for (int i = 0; i < n; i++)
        {
            values[i] = evd.EigenValues[n - 1 - i].Real;
            evd.EigenVectors.Column(n - 1 - i).ToArray().CopyTo(a.Row(i));
        }
    }
}
