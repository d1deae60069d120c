using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Kernels;

/// <summary>The default back end, in plain loops.</summary>
internal sealed class ManagedBackend : IBackend
{
    public void Multiply(MatrixView a, MatrixView b, MatrixView c, bool accumulate = false)
    {
        for (int i = 0; i < c.Rows; i++)
        {
            for (int j = 0; j < c.Columns; j++)
            {
                double sum = accumulate ? c[i, j] : 0;
                for (int k = 0; k < a.Columns; k++)
                {
                    sum += a[i, k] * b[k, j];
                }

                c[i, j] = sum;
            }
        }
    }

    public void MultiplyEach(MatrixView a, MatrixView b, MatrixView c, int count)
    {
        for (int i = 0; i < count; i++)
        {
            Multiply(a, b.Shifted(i * b.Rows * b.Columns), c.Shifted(i * c.Rows * c.Columns));
        }
    }

    public void SumProducts(MatrixView a, MatrixView b, MatrixView c, int count)
    {
        for (int i = 0; i < count; i++)
        {
            Multiply(a.Shifted(i * a.Rows * a.Columns), b.Shifted(i * b.Rows * b.Columns).T, c, accumulate: i > 0);
        }
    }

    public void AddGram(MatrixView a, MatrixView c, int count = 1)
    {
        for (int i = 0; i < count; i++)
        {
            var part = a.Shifted(i * a.Rows * a.Columns);
            Multiply(part, part.T, c, accumulate: true);
        }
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
