using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>
/// The mixture of the blocks' predictions over a box. Its variance is the blocks' mean variance plus the variance of their means,
/// so it grows where they disagree.
/// </summary>
internal sealed class BlockMixture
{
    /// <summary>A block that cannot tell its own error counts only where no other has a say.</summary>
    private const double Ignorance = 1e-9;

    private readonly BlockSummary _whole;
    private readonly Box _box;
    private readonly double[] _weight, _mean, _squares, _noise;

    /// <summary>Variances are summed in this unit, so that they neither overflow nor vanish.</summary>
    private readonly double _unit;

    public BlockMixture(BlockGrid grid, IBlockStore store, BlockSummary whole, Box box)
    {
        (_box, _whole, _unit) = (box, whole, whole.Spread > 0 ? whole.Spread : 1);
        (_weight, _mean, _squares, _noise) = (Zeros(box), Zeros(box), Zeros(box), Zeros(box));
        foreach (int block in grid.Meeting(box))
        {
            Box fitted = grid.Fitted(block), part = fitted.Intersect(box);
            double[] mean = Zeros(part), std = Zeros(part);
            store.Read(block, part.Within(fitted), mean, std);
            Add(part, Taper(grid, block, part), mean, std, whole.Records[block].NoiseStd / _unit);
        }

        for (int i = 0; i < _weight.Length; i++)
        {
            _noise[i] = _unit * Math.Sqrt(Math.Max(_squares[i] - _noise[i], 0) / _weight[i]);
            _squares[i] = _unit * Math.Sqrt(_squares[i] / _weight[i]);
        }

        Moments = [_mean, _squares, _noise];
    }

    /// <summary>Each entry's mean, its standard deviation with the noise, and that without.</summary>
    public double[][] Moments { get; }

    private static double[] Zeros(Box box) => new double[box.Length];

    /// <summary>A block's weight at each entry of a part of it.</summary>
    private static double[] Taper(BlockGrid grid, int block, Box part)
    {
        double[] weights = Zeros(part);
        (weights[0], int length) = (1, 1);
        foreach (var (n, piece) in grid.Pieces(block).Index())
        {
            double[] along = [.. Enumerable.Range(part.Start[n], part.Size[n]).Select(i => grid.Axes[n].Weight(piece, i))];
            length = Elementwise.ExtendOuter(weights, length, along);
        }

        return weights;
    }

    /// <summary>West's running update of a weighted mean and its sum of squares.</summary>
    private void Add(Box part, double[] taper, double[] means, double[] stds, double noise)
    {
        foreach (var (outer, inner, length) in part.Within(_box).Runs(_box.Size))
        {
            for (int i = (int)outer, j = inner; j < inner + length; i++, j++)
            {
                bool isIgnorant = double.IsNaN(stds[j]);
                double weight = isIgnorant
                    ? Ignorance * taper[j] : taper[j], std = (isIgnorant ? _whole.Spread : stds[j]) / _unit;
                if (weight > 0)
                {
                    double step = (double.IsNaN(means[j]) ? _whole.Level : means[j]) - _mean[i], before = _weight[i];
                    _weight[i] += weight;
                    _mean[i] += weight / _weight[i] * step;
                    double moved = before > 0 ? before / _weight[i] * (step / _unit) * (step / _unit) : 0;
                    _squares[i] += weight * ((std * std) + moved);
                    _noise[i] += weight * noise * noise;
                }
            }
        }
    }
}
