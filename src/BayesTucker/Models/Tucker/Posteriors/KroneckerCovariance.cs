using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>Theorem 2's form Σ = (⊗Pₙ) diag(w) (⊗Pₙ)ᵀ, which takes no more memory than the core.</summary>
internal sealed class KroneckerCovariance(MatrixView[] bases, TensorView weights) : CoreCovariance
{
    /// <summary>The Pₙ, each with a row per component.</summary>
    public MatrixView[] Bases { get; } = bases;

    /// <summary>w, with an index for each column of each basis.</summary>
    public TensorView Weights { get; } = weights;

    public static KroneckerCovariance Zero(ReadOnlySpan<int> rank) =>
        new(Array.ConvertAll(rank.ToArray(), size => new MatrixView(size, size)), new TensorView(rank.ToArray()));

    /// <summary>Σx, into <paramref name="result"/>.</summary>
    public void Apply(Workspace workspace, TensorView x, TensorView result)
    {
        using var scope = workspace.Scope();
        var rotated = workspace.Project(x, Bases);
        Elementwise.Multiply(Weights.Span, rotated.Span);
        workspace.Multiply(rotated, Bases, result);
    }

    public override TensorView VarianceCore(Workspace workspace) => Weights;

    public override MatrixView VarianceFactor(Workspace workspace, int mode, MatrixView mean, RowCovariance rows) =>
        rows.SecondDiagonals(workspace, mean, Bases[mode]);

    public override void AddCombination(Workspace workspace, int mode, ReadOnlySpan<double> fibre, MatrixView sum) =>
        workspace.AddCongruence(Bases[mode], fibre, sum);

    public override void AddGram(Workspace workspace, ReadOnlySpan<MatrixView> inner, int mode, MatrixView gram)
    {
        using var scope = workspace.Scope();
        var sums = Weights;
        for (int k = 0; k < Bases.Length; k++)
        {
            sums = k == mode ? sums : workspace.ModeProduct(sums, workspace.CongruenceDiagonal(Bases[k], inner[k]), k);
        }

        AddCombination(workspace, mode, sums.Span, gram);
    }

    public override void Transform(Workspace workspace, MatrixView t, int mode)
    {
        using var scope = workspace.Scope();
        Bases[mode] = Bases[mode].Overwritten(workspace.Multiply(t, Bases[mode]));
    }

    public override CoreCovariance Copy() => new KroneckerCovariance(Array.ConvertAll(Bases, basis => basis.Copy()), Weights);
}
