using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>Every entry of Σ, as the exact method has for a small core.</summary>
internal sealed class FullCovariance(TensorView pairs) : CoreCovariance
{
    /// <summary>Cov(G[a, b, …], G[a′, b′, …]) at the index (a, a′, b, b′, …).</summary>
    public TensorView Pairs { get; private set; } = pairs;

    /// <summary>Rearranges a matrix with a row and a column for each entry of the core.</summary>
    public static FullCovariance FromMatrix(MatrixView matrix, int[] rank)
    {
        var pairs = new TensorView([.. rank.SelectMany(size => new[] { size, size })]);
        int[] modes = [.. Enumerable.Range(0, rank.Length).SelectMany(n => new[] { n, rank.Length + n })];
        Transposition.Permute(matrix.Span, [.. rank, .. rank], modes, pairs.Span);
        return new FullCovariance(pairs);
    }

    /// <summary>The reverse of <see cref="FromMatrix"/>, in scratch, for any tensor laid out like <see cref="Pairs"/>.</summary>
    public static MatrixView ToMatrix(Workspace workspace, TensorView pairs)
    {
        int size = (int)Math.Round(Math.Sqrt(pairs.Length));
        var matrix = workspace.Matrix(size, size);
        Transposition.Permute(pairs.Span, pairs.Shape, [.. Enumerable.Range(0, pairs.Order).OrderBy(k => k % 2)], matrix.Span);
        return matrix;
    }

    public override TensorView VarianceCore(Workspace workspace)
    {
        var shape = workspace.Integers(Pairs.Order / 2);
        for (int n = 0; n < shape.Count; n++)
        {
            shape[n] = Pairs.Shape[2 * n] * Pairs.Shape[2 * n];
        }

        return Pairs.Reshaped(shape);
    }

    public override MatrixView VarianceFactor(Workspace workspace, int mode, MatrixView mean, RowCovariance rows) =>
        rows.SecondMoments(workspace, mean);

    public override void AddCombination(Workspace workspace, int mode, ReadOnlySpan<double> fibre, MatrixView sum) =>
        Elementwise.AddScaled(1, fibre, sum.Span);

    public override void AddGram(Workspace workspace, ReadOnlySpan<MatrixView> inner, int mode, MatrixView gram)
    {
        using var scope = workspace.Scope();
        var sums = VarianceCore(workspace);
        for (int k = 0; k < inner.Length; k++)
        {
            sums = k == mode ? sums : workspace.ModeProduct(sums, inner[k].Flattened(), k);
        }

        AddCombination(workspace, mode, sums.Span, gram);
    }

    public override void Transform(Workspace workspace, MatrixView t, int mode)
    {
        using var scope = workspace.Scope();
        Pairs = Pairs.Overwritten(workspace.ModeProduct(workspace.ModeProduct(Pairs, t, 2 * mode), t, (2 * mode) + 1));
    }

    public override CoreCovariance Copy() => new FullCovariance(Pairs.Copy());
}
