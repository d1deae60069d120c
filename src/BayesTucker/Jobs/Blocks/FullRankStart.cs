using System.Numerics.Tensors;
using BayesTucker.Classic;
using BayesTucker.Datasets;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>The HOSVD of a filled block, as a start for a fit that keeps nearly every component.</summary>
internal sealed class FullRankStart
{
    /// <summary>A component with less than this share of the sum of squares is rounding error.</summary>
    private const double Resolved = 1e-12;

    private readonly Workspace _workspace;
    private readonly MatrixView[] _bases;
    private readonly TensorView _core;
    private readonly int[] _shape;

    /// <param name="fill">The block without gaps.</param>
    /// <param name="negligible">The mean square per entry that each mode may drop.</param>
    /// <param name="modes">The limits on the rank.</param>
    /// <param name="workspace">The block's workspace.</param>
    public FullRankStart(TensorView fill, double negligible, ModeSettings[] modes, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var truncation = new Truncation(null, negligible * fill.Length);
        (_workspace, _shape) = (workspace, fill.Shape.ToArray());
        _bases = Leading([.. modes.Select((_, n) => ModeSubspace.Of(workspace, fill, n, truncation).Basis)], n => modes[n].Limit);
        _core = workspace.Project(fill, _bases).Copy();
    }

    /// <summary>The fill, cut to a rank.</summary>
    public double[] Truncated(int[] rank)
    {
        using var scope = _workspace.Scope();
        var bases = Leading(_bases, n => rank[n]);
        var box = Box.Whole(Array.ConvertAll(bases, basis => basis.Columns));
        var core = _workspace.Tensor(box.Size);
        new ArrayBoxes(_core.Span.ToArray(), _core.Shape.ToArray()).Read(box, core.Span);
        return _workspace.Multiply(core, bases).Span.ToArray();
    }

    /// <summary>
    /// A start whose priors already follow the spectrum, which saves the sweeps that would learn it. A component with the
    /// mean square e gets λ = 1/√e, and its factor's column and its slice of the core share its size equally.
    /// </summary>
    public StartingPoint StartingPoint()
    {
        using var scope = _workspace.Scope();
        var precisions = new double[_bases.Length][];
        MatrixView[] factors = new MatrixView[_bases.Length], toCore = [.. factors], toPrior = [.. factors];
        double cells = Shapes.Cells(_shape), scale = TensorPrimitives.Norm<double>(_core.Span) / Math.Sqrt(cells);
        var unitCore = _workspace.Scaled(_core, 1 / scale);
        for (int n = 0; n < _bases.Length; n++)
        {
            var gram = _workspace.Zeros(_bases[n].Columns, _bases[n].Columns);
            _workspace.AddGram(unitCore, n, gram);
            precisions[n] =
                [.. Enumerable.Range(0, gram.Rows).Select(r => Math.Pow(Math.Max(gram[r, r] / cells, Resolved), -0.5))];
            double[] lengths = Array.ConvertAll(precisions[n], precision => Math.Sqrt(_shape[n] / precision));
            factors[n] = _workspace.Multiply(_bases[n], _workspace.Diagonal(lengths)).Copy();
            toCore[n] = _workspace.Diagonal(Array.ConvertAll(lengths, length => 1 / length));
            toPrior[n] = _workspace.Diagonal(Array.ConvertAll(precisions[n], Math.Sqrt));
        }

        var core = _workspace.Multiply(unitCore, toCore).Copy();
        double energy = TensorPrimitives.SumOfSquares<double>(_workspace.Multiply(core, toPrior).Span);
        return new StartingPoint(core, factors, 1)
        {
            Scale = scale,
            Precisions = precisions,
            CorePrecision = core.Length / energy,
        };
    }

    private static MatrixView[] Leading(MatrixView[] bases, Func<int, int> most) =>
        [.. bases.Select((basis, n) => basis.ColumnRange(0, Math.Min(basis.Columns, most(n))).Copy())];
}
