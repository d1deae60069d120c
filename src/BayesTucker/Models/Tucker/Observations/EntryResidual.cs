using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// The Gram matrix of a listed tensor's unfolding. Sampling a share ρ of the cells scales its diagonal by ρ and the rest by ρ²,
/// so the diagonal is scaled by ρ once more.
/// </summary>
internal sealed class EntryResidual : IResidual
{
    /// <summary>Gaussian noise has 3. The rest is an empirical allowance for a fit's uneven leverage.</summary>
    private const double MostKurtosis = 3.5;

    private readonly RowLayout _layout;
    private readonly ArraySegment<double> _values;
    private readonly double[] _diagonal;
    private readonly Team _team;
    private readonly Workspace _workspace;
    private readonly bool _isFormed;
    private (MatrixView Plain, MatrixView Randomised)? _grams;

    /// <summary>True while the values bear their <see cref="RandomSigns"/>.</summary>
    private bool _isRandomised;

    /// <param name="layout">The entries. Each fibre must lie whole in one member of the team.</param>
    /// <param name="values">The residual, in the layout's order.</param>
    /// <param name="observedShare">ρ.</param>
    /// <param name="team">Who holds the other entries.</param>
    /// <param name="workspace">The fit's workspace.</param>
    public EntryResidual(RowLayout layout, ArraySegment<double> values, double observedShare, Team team, Workspace workspace)
    {
        (_layout, _values, _team, _workspace, _diagonal) = (layout, values, team, workspace, new double[layout.Size]);
        (ObservedShare, _isFormed) = (observedShare, FibrePairs.Pays(layout));
        for (int tile = 0; tile < layout.Tree.Tiles.Length - 1; tile++)
        {
            int[] rows = layout.RunRows(tile), starts = layout.RunStarts(tile);
            for (int run = 0; run < rows.Length; run++)
            {
                var own = values.AsSpan(starts[run]..starts[run + 1]);
                _diagonal[rows[run]] += Elementwise.Dot(own, own);
            }
        }
    }

    public double Energy => _team.Sum(_diagonal.Sum());

    public double ObservedShare { get; }

    public Action<MatrixView, MatrixView> RandomisedGramTimes => (x, y) => GramTimes(x, y, randomised: true);

    public void GramTimes(MatrixView x, MatrixView y) => GramTimes(x, y, randomised: false);

    public bool HasLightTails()
    {
        double squares = 0, fourths = 0;
        foreach (double value in _values.AsSpan())
        {
            (squares, fourths) = (squares + (value * value), fourths + (value * value * value * value));
        }

        Span<double> sums = [_values.Count, squares, fourths];
        _team.Sum(sums);
        return sums[0] * sums[2] <= MostKurtosis * sums[1] * sums[1];
    }

    private void GramTimes(MatrixView x, MatrixView y, bool randomised)
    {
        if (_isFormed)
        {
            var grams = _grams ??= FibrePairs.Grams(_layout, _values, _workspace);
            _workspace.Backend.Multiply(randomised ? grams.Randomised : grams.Plain, x, y);
        }
        else
        {
            MultiplyByEntries(x, y, randomised);
        }

        // The pairs leave the diagonal out, and the entries count it in full.
        double share = _isFormed ? ObservedShare : ObservedShare - 1;
        for (int i = 0; i < y.Rows; i++)
        {
            Elementwise.AddScaled(share * _diagonal[i], x.Row(i), y.Row(i));
        }

        _team.Sum(y.Span);
    }

    private void MultiplyByEntries(MatrixView x, MatrixView y, bool randomised)
    {
        if (randomised != _isRandomised)
        {
            RandomSigns.Flip(_layout, _values, _workspace);
            _isRandomised = randomised;
        }

        using var scope = _workspace.Scope();
        var tree = _layout.Tree;
        var pass = new TreePass(tree, [.. tree.Modes.Select((_, n) => n == tree.Leaf ? x : x.ColumnRange(0, 1))], _workspace);
        var padded = TreePass.Padded(_workspace, x);
        var product = pass.Sum(padded.Rows, padded.Columns, (tile, worker, sum) =>
        {
            var fibres = pass.Fibres(tile, worker);
            fibres.Span.Clear();
            FibreKernels.AddToFibres(fibres, _layout.RunRows(tile), _layout.RunStarts(tile), _layout.Fibres, _values, padded);
            FibreKernels.AddToRows(fibres, _layout.RunRows(tile), _layout.RunStarts(tile), _layout.Fibres, _values, sum);
        });
        product.ColumnRange(0, x.Columns).CopyTo(y);
    }
}
