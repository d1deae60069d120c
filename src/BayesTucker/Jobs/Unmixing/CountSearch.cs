using BayesTucker.Kernels;

namespace BayesTucker.Unmixing;

/// <summary>One count's best fit to the denoised signal.</summary>
/// <param name="Fit">The fit, with its loadings by convention.</param>
/// <param name="Evidence">Its diagnostics.</param>
/// <param name="Support">Why its last component is believed, if it is.</param>
/// <param name="LeavesSignal">True if it leaves more unexplained than noise and a sound model would.</param>
internal sealed record CountTrial(ParafacFit Fit, CountEvidence Evidence, Support Support, bool LeavesSignal)
{
    public bool IsAccepted => Support != Support.None;
}

/// <summary>The grounds for a number of components.</summary>
internal enum Support
{
    /// <summary>The last component is noise, or stands in for something that is not trilinear.</summary>
    None,

    /// <summary>The components interact, but the last one is needed and both halves of the samples show it.</summary>
    Reproducible,

    /// <summary>The components do not interact, beyond what noise would give.</summary>
    Consistent,
}

/// <summary>Fits one component, then two and so on to a Tucker fit's signal, while more may be real.</summary>
/// <param name="parafac">The solver.</param>
/// <param name="signal">The denoised signal.</param>
/// <param name="measured">
/// The signal at the observed entries, if all samples share some gaps. A Tucker fit can only guess what lies there, so each
/// count's fit is then finished and judged without them.
/// </param>
/// <param name="noise">The variance of the noise along one direction of the signal, which gaps raise.</param>
/// <param name="seed">Fixes the starts.</param>
internal sealed class CountSearch(Parafac parafac, DenoisedSignal signal, Measurements? measured, double noise, int seed)
{
    /// <summary>The error bars solve a system with a row for each pair of components in each mode.</summary>
    public const int MostComponents = 24;

    /// <summary>Bro and Kiers call a model near 50 problematic and one near 90 very trilinear.</summary>
    private const double LeastConsistency = 80;

    // A sound model of fluorescence is by custom expected to explain 99% of the signal.
    private const double MostMisfit = 0.01;

    // Where each further component takes less than this share of what is left, they are only approximating something else.
    private const double LeastGain = 0.1;

    // A component fitted to noise gains about one variance per parameter. Close to that, it may be the tip of a weak artefact
    // whose rest was taken for noise, so only a gain this many times larger overrules a low core consistency. This figure and
    // the rules for a needed component were checked on the amino acid, sugar, flow injection and water data.
    private const double Strong = 10;

    // Core consistency can dip at one count on the way to the right one.
    private const int Patience = 2;

    // The starts race this many sweeps, and the leader goes on.
    private const int RandomStarts = 2, RaceSweeps = 25, MostSweeps = 1000;

    // A sweep that gains less than this share of the loss, or of one noise variance, changes no diagnostic.
    private const double LossShare = 1e-4, NoiseShare = 0.1;

    private readonly Random _random = new(seed);
    private readonly int[] _shape = signal.Shape, _rank = signal.Rank;

    /// <summary>Each component that can be told apart adds a direction in at least two modes.</summary>
    public int Limit => Math.Min(_rank.OrderDescending().ElementAt(1), MostComponents);

    /// <summary>The trials from one component upwards, to one past the count if that is given.</summary>
    public List<CountTrial> Run(int? count)
    {
        // A trilinear signal with little else in it has the same rank in its two largest modes. Then that count is reached.
        int reach = count is { } given ? Math.Max(given, Math.Min(given + 1, Limit)) : _rank.Max() == Limit ? Limit : 1;
        List<CountTrial> trials = [];
        while (trials.Count < reach
            || (count is null && trials.Count < Limit && trials.TakeLast(Patience).Any(trial => trial.IsAccepted)))
        {
            trials.Add(Try(trials.Count + 1, trials.LastOrDefault()));
        }

        return trials;
    }

    private CountTrial Try(int count, CountTrial? fewer)
    {
        var starts = Enumerable.Range(0, fewer is null ? 0 : RandomStarts).Select(_ => Start(count, null));
        var leader = starts.Prepend(Start(count, fewer?.Fit.Loadings))
            .Select(start => Fit(signal, start, RaceSweeps)).MinBy(fit => fit.Loss)!;
        var best = leader.Converged ? leader : Fit(signal, leader.Loadings, MostSweeps);
        best = measured is null ? best : Fit(measured, best.Loadings, MostSweeps);
        best = best with { Loadings = best.Loadings.Normalised() };

        double halves = SplitHalf.Congruences(best.Loadings, (parity, start) =>
            Fit(measured?.Half(parity) ?? signal.Half(parity), start, MostSweeps)).Min();
        var (consistency, coreMisfit) = signal.Diagnose(best.Loadings, measured);

        // Noise in the core lowers the consistency of overlapping components, however trilinear the data is.
        double parameters = _shape.Sum(), cells = _rank.Aggregate(1.0, (product, rank) => product * rank);
        bool leavesOnlyNoise = coreMisfit <= noise * (cells + parameters);
        double energy = measured?.Energy ?? signal.Energy;
        double misfit = best.Loss / energy, gain = (fewer?.Fit.Loss ?? energy) - best.Loss;

        // A component is needed while much is unexplained, and also if it explains more than all that it leaves.
        bool isNeeded = gain > best.Loss || (fewer is { LeavesSignal: true } && gain >= LeastGain * fewer.Fit.Loss);
        bool isStrong = gain > Strong * noise * parameters;
        var support = fewer is null ? Support.Consistent
            : gain <= noise * parameters ? Support.None
            : consistency > LeastConsistency || (isStrong && leavesOnlyNoise) ? Support.Consistent
            : isStrong && isNeeded && halves >= SplitHalf.Agreement ? Support.Reproducible
            : Support.None;
        return new CountTrial(
            best, new CountEvidence(count, consistency, 1 - misfit, halves), support, misfit > MostMisfit && !leavesOnlyNoise);
    }

    private ParafacFit Fit(ITarget target, MatrixView[] start, int sweeps) =>
        parafac.Fit(target, start, LossShare, NoiseShare * noise, sweeps);

    /// <summary>Random spectra with no amounts, after the components of a smaller model if one is given.</summary>
    private MatrixView[] Start(int count, MatrixView[]? kept)
    {
        var start = Array.ConvertAll(_shape, size => new MatrixView(count, size));
        for (int n = 0; n < start.Length; n++)
        {
            for (int e = 0; n > 0 && e < start[n].Data.Length; e++)
            {
                start[n].Data[e] = _random.NextDouble() / Math.Sqrt(_shape[n]);
            }

            kept?[n].Span.CopyTo(start[n].Span);
        }

        return start;
    }
}
