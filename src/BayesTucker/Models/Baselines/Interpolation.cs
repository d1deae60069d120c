using BayesTucker.Analysis;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Baselines;

/// <summary>
/// A straight line across each gap of each channel. It is the mean of a random walk, whose bridge gives the variance and the
/// draws. Past the ends, a channel that clearly drifts goes on at its mean rate, and any other stays level. A channel with no
/// reading gets the mean and the variance of all channels.
/// </summary>
/// <param name="layout">The time axis.</param>
internal sealed class Interpolation(SeriesLayout layout) : INeighbourModel
{
    /// <summary>The standard errors beyond which a drift is not the chance of a random walk.</summary>
    private const double ClearDrift = 4;

    /// <summary>False for the lines of format 2, which stay level past the ends.</summary>
    public bool MayDrift { get; init; } = true;

    /// <summary>True if its variance is that of the readings round each gap, and not of the whole channel.</summary>
    public bool FollowsSpells { get; init; }

    /// <summary>True if it runs along a mode other than time, which its name then says.</summary>
    public bool IsAcross { get; init; }

    public string Name => IsAcross ? $"interpolation along {layout.Description}" : "interpolation";

    public string Description => $"a straight line along {layout.Description}";

    public static Interpolation Read(NamedArrays arrays) => new(SeriesLayout.Read(arrays))
    {
        IsAcross = HasFlag(arrays, "across"),
        MayDrift = HasFlag(arrays, "drifts"),
        FollowsSpells = HasFlag(arrays, "spells"),
    };

    public void Write(NamedArrays arrays)
    {
        layout.Write(arrays);
        if (IsAcross)
        {
            arrays.Add("across", 1);
        }

        if (FollowsSpells)
        {
            arrays.Add("spells", 1);
        }

        if (MayDrift)
        {
            arrays.Add("drifts", 1);
        }
    }

    public bool Fits(int[] shape) => layout.Fits(shape);

    public INeighbourModel Relearn(DenseTensor data, Workspace workspace, bool isAfresh = false) => this;

    public NeighbourMoments Predict(DenseTensor data, ReadOnlySpan<int> cells, Workspace workspace)
    {
        var (all, moments) = (Walk(data, null).Moments, NeighbourMoments.Of(cells.Length));
        for (int i = 0; i < cells.Length; i++)
        {
            (moments.Means[i], moments.Variances[i]) = (all.Means[cells[i]], all.Variances[cells[i]]);
            moments.Noise[i] = all.Noise[cells[i]];
        }

        return moments;
    }

    public void DrawErrors(DenseTensor data, ReadOnlySpan<int> cells, Random random, Span<double> errors, Workspace workspace)
    {
        double[] drawn = Walk(data, random).Errors;
        for (int i = 0; i < cells.Length; i++)
        {
            errors[i] = drawn[cells[i]];
        }
    }

    private static bool HasFlag(NamedArrays arrays, string name) => arrays.Has(name) && arrays.Integer(name, 0, 1) == 1;

    /// <summary>The variance of one step about a drift, from the pairs of consecutive readings.</summary>
    private static double? StepVariance(double[] values, int[] known, double drift) => known.Length < 2 ? null
        : known.Zip(known.Skip(1), (a, b) => (Change: values[b] - values[a] - (drift * (b - a)), Steps: b - a))
            .Average(pair => pair.Change * pair.Change / pair.Steps);

    /// <summary>The mean change in a step, or zero if chance could explain it.</summary>
    private static double Drift(double[] values, int[] known)
    {
        if (known is not [int first, .., int last] || known.Length <= ClearDrift * ClearDrift)
        {
            return 0;
        }

        double drift = (values[last] - values[first]) / (last - first);
        return drift * drift * (last - first) > ClearDrift * ClearDrift * StepVariance(values, known, drift) ? drift : 0;
    }

    private (NeighbourMoments Moments, double[] Errors) Walk(DenseTensor data, Random? random)
    {
        var (steps, channels) = layout.Offsets(data.Shape);
        var ((means, variances, noise), errors) = (NeighbourMoments.Of(data.Length), new double[data.Length]);
        double[] seen = Array.FindAll(data.Storage, value => !double.IsNaN(value)), walk = new double[steps.Length];
        double level = seen.DefaultIfEmpty().Average(), spread = seen.DefaultIfEmpty().Average(x => (x - level) * (x - level));
        var roughness = FollowsSpells ? LocalRoughness.Of(data, layout) : null;
        foreach (int channel in channels)
        {
            double[] values = Array.ConvertAll(steps, step => data.Storage[step + channel]);
            int[] known = [.. Enumerable.Range(0, steps.Length).Where(t => !double.IsNaN(values[t]))];
            double drift = MayDrift ? Drift(values, known) : 0, rate = StepVariance(values, known, drift) ?? spread;
            double Rate(int t) => rate * Math.Exp(2 * (roughness?[channel + steps[t]] ?? 0));
            for (int t = 0; random is not null && t < steps.Length; t++)
            {
                walk[t] = (t > 0 && known is not [] ? walk[t - 1] : 0) + Normal.Sample(random, 0, Math.Sqrt(Rate(t)));
            }

            for (int t = 0, next = 0; t < steps.Length; t++)
            {
                next += next < known.Length && known[next] < t ? 1 : 0;
                int cell = steps[t] + channel;
                noise[cell] = Rate(t) / 4;
                (means[cell], variances[cell], errors[cell]) = known is [] ? (level, rate, walk[t])
                    : At(t, known[Math.Max(next - 1, 0)], known[Math.Min(next, known.Length - 1)]);
            }

            // A new reading beside a known one is as uncertain as a single gap, and half of that is the noise of each.
            (double, double, double) At(int t, int before, int after)
            {
                double along = after > before ? (double)(t - before) / (after - before) : 0;
                return t == after
                    ? (values[t], Rate(t) / 2, random is null ? 0 : Normal.Sample(random, 0, Math.Sqrt(Rate(t) / 2)))
                    : (double.Lerp(values[before], values[after], along) + (after == before ? drift * (t - before) : 0),
                        Rate(t) * Math.Abs(t - before) * (1 - along),
                        walk[t] - double.Lerp(walk[before], walk[after], along));
            }
        }

        return (new(means, variances, noise), errors);
    }
}
