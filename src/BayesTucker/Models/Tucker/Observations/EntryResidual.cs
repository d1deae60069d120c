using System.Runtime.CompilerServices;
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
    private readonly double[] _excess;
    private readonly Team _team;
    private readonly Workspace _workspace;

    /// <param name="layout">The entries. Each fibre must lie whole in one member of the team.</param>
    /// <param name="values">The residual, in the layout's order.</param>
    /// <param name="observedShare">ρ.</param>
    /// <param name="team">Who holds the other entries.</param>
    /// <param name="workspace">The fit's workspace.</param>
    public EntryResidual(RowLayout layout, ArraySegment<double> values, double observedShare, Team team, Workspace workspace)
    {
        (_layout, _values, _team, _workspace, _excess) = (layout, values, team, workspace, new double[layout.Size]);
        ObservedShare = observedShare;
        for (int tile = 0; tile < layout.Tree.Tiles.Length - 1; tile++)
        {
            int[] rows = layout.RunRows(tile), starts = layout.RunStarts(tile);
            for (int run = 0; run < rows.Length; run++)
            {
                var own = values.AsSpan(starts[run]..starts[run + 1]);
                _excess[rows[run]] += (1 - observedShare) * Elementwise.Dot(own, own);
            }
        }
    }

    public double Energy => _team.Sum(Elementwise.Dot(_values, _values));

    public double ObservedShare { get; }

    public void GramTimes(MatrixView x, MatrixView y)
    {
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
        for (int i = 0; i < y.Rows; i++)
        {
            Elementwise.AddScaled(-_excess[i], x.Row(i), y.Row(i));
        }

        _team.Sum(y.Span);
    }

    /// <summary>The sign comes from the entry's index alone, so it does not depend on who holds the entry.</summary>
    public bool TryRandomiseSigns()
    {
        Span<double> values = _values;
        for (int tile = 0; tile < _layout.Tree.Tiles.Length - 1; tile++)
        {
            using var scope = _workspace.Scope();
            var keys = FibreKeys(tile);
            int[] rows = _layout.RunRows(tile), starts = _layout.RunStarts(tile);
            for (int run = 0; run < rows.Length; run++)
            {
                for (int e = starts[run]; e < starts[run + 1]; e++)
                {
                    values[e] *= (Mix(keys[_layout.Fibres[e]], rows[run]) >> 31) | 1;
                }
            }
        }

        return true;
    }

    public bool HasLightTails()
    {
        Span<double> sums = [_values.Count, 0, 0];
        foreach (double value in _values.AsSpan())
        {
            (sums[1], sums[2]) = (sums[1] + (value * value), sums[2] + (value * value * value * value));
        }

        _team.Sum(sums);
        return sums[0] * sums[2] <= MostKurtosis * sums[1] * sums[1];
    }

    /// <summary>Folds an index into a hash, by MurmurHash3's finaliser.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Mix(int seed, int index)
    {
        uint key = (uint)seed + (0x9E3779B9 * (uint)(index + 1));
        key = (key ^ (key >> 16)) * 0x85EBCA6B;
        key = (key ^ (key >> 13)) * 0xC2B2AE35;
        return (int)(key ^ (key >> 16));
    }

    /// <summary>A hash of the indices of each of a tile's fibres, in scratch.</summary>
    private Span<int> FibreKeys(int tile)
    {
        var tree = _layout.Tree;
        Span<int> keys = _workspace.Integers(1);
        keys[0] = 0;
        for (int level = 0, above = 0; level < tree.Levels; level++)
        {
            var (first, count) = tree.Nodes(tile, level);
            var parents = keys;
            keys = _workspace.Integers(count);
            for (int node = 0, parent = 0; node < count; node++)
            {
                parent += level > 0 && first + node == tree.Starts[level - 1][above + parent + 1] ? 1 : 0;
                keys[node] = Mix(parents[parent], tree.Rows[level][first + node]);
            }

            above = first;
        }

        return keys;
    }
}
