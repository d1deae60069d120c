using BayesTucker.Analysis;
using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Baselines;

/// <summary>
/// A straight line across each gap of each channel. It is the mean of a random walk, whose bridge gives the variance and the
/// draws. A channel with no reading gets the mean and the variance of all channels.
/// </summary>
/// <param name="layout">The time axis.</param>
/// <param name="period">
/// Only steps that are a multiple of this apart are joined, so that a forecast repeats the last period. Only 1 is ever saved.
/// </param>
internal sealed class Interpolation(SeriesLayout layout, int period = 1) : INeighbourModel
{
    public const string Word = "interpolation";

    public string Name => period == 1 ? Word : $"the value {period} steps before";

    public string Description => $"a straight line along {layout.Description}";

    public static Interpolation Read(NamedArrays arrays) => new(SeriesLayout.Read(arrays));

    public void Write(NamedArrays arrays) => layout.Write(arrays);

    public bool Fits(int[] shape) => layout.Fits(shape);

    public INeighbourModel Relearn(DenseTensor data, Workspace workspace, bool hasMoved = false) => this;

    public void Predict(DenseTensor data, ReadOnlySpan<int> cells, Span<double> mean, Span<double> variance, Workspace workspace)
    {
        var (means, variances, _) = Walk(data, null);
        for (int i = 0; i < cells.Length; i++)
        {
            (mean[i], variance[i]) = (means[cells[i]], variances[cells[i]]);
        }
    }

    public void DrawErrors(DenseTensor data, ReadOnlySpan<int> cells, Random random, Span<double> errors, Workspace workspace)
    {
        double[] drawn = Walk(data, random).Errors;
        for (int i = 0; i < cells.Length; i++)
        {
            errors[i] = drawn[cells[i]];
        }
    }

    /// <summary>The variance of one step, from the pairs of consecutive readings.</summary>
    private static double? StepVariance(double[] values, int[] known) => known.Length < 2 ? null
        : known.Zip(known.Skip(1), (a, b) => (values[b] - values[a]) * (values[b] - values[a]) / (b - a)).Average();

    private (double[] Means, double[] Variances, double[] Errors) Walk(DenseTensor data, Random? random)
    {
        var (times, channels) = layout.Offsets(data.Shape);
        int[][] phases =
            [.. times.Index().GroupBy(step => step.Index % period, step => step.Item).Select(phase => phase.ToArray())];
        double[] means = new double[data.Length], variances = new double[data.Length], errors = new double[data.Length];
        double[] seen = Array.FindAll(data.Storage, value => !double.IsNaN(value)), walk = new double[times.Length];
        double level = seen.DefaultIfEmpty().Average(), spread = seen.DefaultIfEmpty().Average(x => (x - level) * (x - level));
        foreach (var (channel, steps) in channels.SelectMany(channel => phases.Select(steps => (channel, steps))))
        {
            double[] values = Array.ConvertAll(steps, step => data.Storage[step + channel]);
            int[] known = [.. Enumerable.Range(0, steps.Length).Where(t => !double.IsNaN(values[t]))];
            double rate = StepVariance(values, known) ?? spread;
            for (int t = 0; random is not null && t < steps.Length; t++)
            {
                walk[t] = (t > 0 && known is not [] ? walk[t - 1] : 0) + Normal.Sample(random, 0, Math.Sqrt(rate));
            }

            for (int t = 0, next = 0; t < steps.Length; t++)
            {
                next += next < known.Length && known[next] < t ? 1 : 0;
                int cell = steps[t] + channel;
                (means[cell], variances[cell], errors[cell]) = known is [] ? (level, rate, walk[t])
                    : At(t, known[Math.Max(next - 1, 0)], known[Math.Min(next, known.Length - 1)]);
            }

            // A new reading beside a known one is as uncertain as a single gap.
            (double, double, double) At(int t, int before, int after)
            {
                double along = after > before ? (double)(t - before) / (after - before) : 0;
                return t == after
                    ? (values[t], rate / 2, random is null ? 0 : Normal.Sample(random, 0, Math.Sqrt(rate / 2)))
                    : (double.Lerp(values[before], values[after], along), rate * Math.Abs(t - before) * (1 - along),
                        walk[t] - double.Lerp(walk[before], walk[after], along));
            }
        }

        return (means, variances, errors);
    }
}
