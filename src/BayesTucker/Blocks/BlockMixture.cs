using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>
/// The mixture of the blocks' predictions over the box that one block owns. Its variance is the blocks' mean variance
/// plus the variance of their means, so it grows where they disagree.
/// </summary>
internal sealed class BlockMixture
{
    /// <summary>A block that cannot tell its own error counts only where no other has a say.</summary>
    private const double Ignorance = 1e-9;

    private readonly BlockSummary _whole;
    private readonly double[] _weight;

    /// <summary>Variances are summed in this unit, so that they neither overflow nor vanish.</summary>
    private readonly double _unit;

    public BlockMixture(BlockGrid grid, IBlockStore store, BlockSummary whole, int owner)
    {
        (Box, _whole, _unit) = (grid.Owned(owner), whole, whole.Spread > 0 ? whole.Spread : 1);
        (Mean, Std, _weight) = (new double[Box.Length], new double[Box.Length], new double[Box.Length]);
        foreach (int block in grid.Around(owner))
        {
            Box fitted = grid.Fitted(block), part = fitted.Intersect(Box);
            if (part.Size.All(size => size > 0))
            {
                double[] mean = new double[part.Length], std = new double[part.Length];
                store.Read(block, part.Within(fitted), mean, std);
                Add(part, Taper(grid, block, part), mean, std);
            }
        }

        for (int i = 0; i < Std.Length; i++)
        {
            Std[i] = _unit * Math.Sqrt(Std[i] / _weight[i]);
        }
    }

    public Box Box { get; }

    public double[] Mean { get; }

    public double[] Std { get; }

    /// <summary>A block's weight at each entry of a part of it.</summary>
    private static double[] Taper(BlockGrid grid, int block, Box part)
    {
        double[] weights = new double[part.Length];
        (weights[0], int length) = (1, 1);
        foreach (var (n, piece) in grid.Pieces(block).Index())
        {
            double[] along = [.. Enumerable.Range(part.Start[n], part.Size[n]).Select(i => grid.Axes[n].Weight(piece, i))];
            length = Elementwise.ExtendOuter(weights, length, along);
        }

        return weights;
    }

    /// <summary>West's running update of a weighted mean and its sum of squares, held in <see cref="Std"/>.</summary>
    private void Add(Box part, double[] taper, double[] means, double[] stds)
    {
        foreach (var (outer, inner, length) in part.Within(Box).Runs(Box.Size))
        {
            for (int i = (int)outer, j = inner; j < inner + length; i++, j++)
            {
                bool isGuess = double.IsNaN(stds[j]);
                double weight = isGuess ? Ignorance * taper[j] : taper[j], std = (isGuess ? _whole.Spread : stds[j]) / _unit;
                if (weight > 0)
                {
                    double step = (double.IsNaN(means[j]) ? _whole.Level : means[j]) - Mean[i], before = _weight[i];
                    _weight[i] += weight;
                    Mean[i] += weight / _weight[i] * step;
                    Std[i] += weight * ((std * std) + (before > 0 ? before / _weight[i] * (step / _unit) * (step / _unit) : 0));
                }
            }
        }
    }
}
