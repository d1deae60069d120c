using BayesTucker.Datasets;
using BayesTucker.Distributions;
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
    private readonly MixtureMoments[] _measured, _signal;

    public BlockMixture(BlockGrid grid, IBlockStore store, BlockSummary whole, Box box)
    {
        (_box, _whole, _measured, _signal) = (box, whole, new MixtureMoments[box.Length], new MixtureMoments[box.Length]);
        foreach (int block in grid.Meeting(box))
        {
            Box fitted = grid.Fitted(block), part = fitted.Intersect(box);
            double[] mean = Zeros(part), std = Zeros(part);
            store.Read(block, part.Within(fitted), mean, std);
            Add(part, Taper(grid, block, part), mean, std, whole.Records[block].NoiseStd);
        }

        Moments =
        [
            Array.ConvertAll(_measured, cell => cell.Mean),
            Array.ConvertAll(_measured, cell => cell.Std),
            Array.ConvertAll(_signal, cell => cell.Std),
        ];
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

    private void Add(Box part, double[] taper, double[] means, double[] stds, double noise)
    {
        foreach (var (outer, inner, length) in part.Within(_box).Runs(_box.Size))
        {
            for (int i = (int)outer, j = inner; j < inner + length; i++, j++)
            {
                var (weight, std) = double.IsNaN(stds[j]) ? (Ignorance * taper[j], _whole.Spread) : (taper[j], stds[j]);
                double mean = double.IsNaN(means[j]) ? _whole.Level : means[j], share = noise < std ? noise / std : 1;
                _measured[i].Add(weight, mean, std);
                _signal[i].Add(weight, mean, std * Math.Sqrt(1 - (share * share)));
            }
        }
    }
}
