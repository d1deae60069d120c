using BayesTucker.Kernels;

namespace BayesTucker.Unmixing;

/// <summary>Seeks the best of a PARAFAC model's local optima, with the more starts the more optima it meets.</summary>
internal sealed class MultiStart(int[] shape, bool signed, int seed)
{
    // Each start runs this many sweeps, which show where it is going.
    private const int RaceSweeps = 25;

    // Two starts are on their way to one optimum if their losses differ by less than this share of what the last component gains.
    private const double SameOptimum = 0.01;

    // So many starts miss an optimum that draws one start in twenty less than once in a hundred times.
    private const int MostStarts = 96;

    // One start of each kind, which is enough where the last component fits only noise.
    private const int Kinds = 3;

    private readonly Random _random = new(seed);

    /// <summary>The leader among the starts of a model with one component more than another. It may need more sweeps.</summary>
    /// <param name="fewer">That other model, or null for a model of one component.</param>
    /// <param name="fewerLoss">The sum of squares that it leaves.</param>
    /// <param name="noiseGain">What a component gains by fitting noise.</param>
    /// <param name="fit">Runs some sweeps from a start.</param>
    public ParafacFit Best(MatrixView[]? fewer, double fewerLoss, double noiseGain, Func<MatrixView[], int, ParafacFit> fit)
    {
        int count = (fewer?[0].Rows ?? 0) + 1;
        var best = fit(Start(count, fewer, count - 1), RaceSweeps);
        List<double> losses = [best.Loss];
        while (losses.Count < Kinds || (losses.Count < MostStarts && MayHideMore(losses, fewerLoss - best.Loss, noiseGain)))
        {
            // A start is all new, or the leader with one component renewed, or the smaller model with one added.
            var (round, kind) = Math.DivRem(losses.Count, Kinds);
            var start = kind switch
            {
                1 => Start(count, null, 0),
                2 => Start(count, best.Loadings, round % count),
                _ => Start(count, fewer, count - 1),
            };
            var found = fit(start, RaceSweeps);
            losses.Add(found.Loss);
            best = found.Loss < best.Loss ? found : best;
        }

        return best;
    }

    /// <summary>
    /// The rule of Boender and Rinnooy Kan (1987): after n starts have met w optima, w(n − 1)/(n − w − 2) are expected to exist.
    /// </summary>
    internal static bool MayHideMore(List<double> losses, double gain, double noiseGain)
    {
        double[] sorted = [.. losses.Order()];
        double n = sorted.Length, w = 1 + sorted.Zip(sorted.Skip(1)).Count(pair => pair.Second - pair.First > SameOptimum * gain);
        return gain > noiseGain && (n <= w + 2 || w * (n - 1) / (n - w - 2) >= w + 0.5);
    }

    /// <summary>Random spectra with no amounts, or the components of a model with only one of them made so.</summary>
    private MatrixView[] Start(int count, MatrixView[]? kept, int renewed)
    {
        var start = Array.ConvertAll(shape, size => new MatrixView(count, size));
        for (int n = 0; n < start.Length; n++)
        {
            for (int r = 0; r < count; r++)
            {
                if (kept is not null && r != renewed)
                {
                    kept[n].Row(r).CopyTo(start[n].Row(r));
                    continue;
                }

                // Spectra of one sign all point much the same way, and would lead a signed fit to the same few optima.
                for (int i = 0; n > 0 && i < shape[n]; i++)
                {
                    start[n][r, i] = (signed ? (2 * _random.NextDouble()) - 1 : _random.NextDouble()) / Math.Sqrt(shape[n]);
                }
            }
        }

        return start;
    }
}
