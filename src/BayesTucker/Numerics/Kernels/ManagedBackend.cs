namespace BayesTucker.Kernels;

/// <summary>The default back end. Its products run on vectors of a given number of lanes.</summary>
internal sealed class ManagedBackend : IBackend
{
    private readonly Gemm _gemm;
    private readonly BlockedCholesky _cholesky;
    private readonly Eigensolver _eigensolver;

    public ManagedBackend(Workers workers, int lanes)
    {
        _gemm = new Gemm(workers, lanes);
        _cholesky = new BlockedCholesky(_gemm);
        _eigensolver = new Eigensolver(workers);
    }

    public void Multiply(MatrixView a, MatrixView b, MatrixView c, bool accumulate = false) =>
        _gemm.Multiply(a, b, c, accumulate ? 1 : 0);

    public void MultiplyEach(MatrixView a, MatrixView b, MatrixView c, int count) => _gemm.MultiplyEach(a, b, c, count);

    public void SumProducts(MatrixView a, MatrixView b, MatrixView c, int count) => _gemm.Multiply(a, b.T, c, 0, count);

    public void AddGram(MatrixView a, MatrixView c, int count = 1)
    {
        _gemm.Multiply(a, a.T, c, 1, count, lower: true);
        Packing.Mirror(c);
    }

    public bool Cholesky(MatrixView a) => _cholesky.Factor(a);

    public void InvertFromCholesky(MatrixView l) => _cholesky.Invert(l);

    public void SymmetricEigen(MatrixView a, Span<double> values) => _eigensolver.Solve(a, values);
}
