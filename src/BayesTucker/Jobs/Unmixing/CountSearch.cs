using BayesTucker.Kernels;

namespace BayesTucker.Unmixing;

/// <summary>One count's best fit to the denoised signal.</summary>
/// <param name="Fit">The fit, with its loadings by convention.</param>
/// <param name="Evidence">Its diagnostics.</param>
/// <param name="Support">Why its last component is believed, if it is.</param>
/// <param name="LeavesSignal">True if it leaves more unexplained than noise and a sound model would.</param>
/// <param name="Artefact">Why its last component is not believed although the diagnostics allow it, if so.</param>
internal sealed record CountTrial(ParafacFit Fit, CountEvidence Evidence, Support Support, bool LeavesSignal, Artefact Artefact)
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

/// <summary>The marks of a component that adds next to nothing and is no substance.</summary>
internal enum Artefact
{
    None,

    /// <summary>The halves of the samples disagree once it is added.</summary>
    Unrepeatable,

    /// <summary>Its peak lies where no sample was measured, as in a hidden band of scatter.</summary>
    PeaksInGap,
}

/// <summary>Fits one component, then two and so on to a Tucker fit's signal, while more may be real.</summary>
/// <param name="parafac">The solver.</param>
/// <param name="signal">The denoised signal.</param>
/// <param name="measured">
/// The signal at the observed entries, if all samples share some gaps. A Tucker fit can only guess what lies there, so each
/// count's fit is then finished and judged without them.
/// </param>
/// <param name="raw">The measurements themselves.</param>
/// <param name="noise">The variance of the noise along one direction of the signal, which gaps raise.</param>
/// <param name="seed">Fixes the starts.</param>
internal sealed class CountSearch(
    Parafac parafac, DenoisedSignal signal, Measurements? measured, Measurements raw, double noise, int seed)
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

    // A sound model may leave ten times this share of the signal, so a component that adds less needs more than its size.
    private const double Negligible = LeastGain * MostMisfit;

    private const int MostSweeps = 1000;

    // A sweep that gains less than this share of the loss, or of one noise variance, changes no diagnostic.
    private const double LossShare = 1e-4, NoiseShare = 0.1;

    private readonly MultiStart _starts = new(signal.Shape, parafac.IsSigned, seed);
    private readonly int[] _shape = signal.Shape, _rank = signal.Rank;

    /// <summary>What the last count that was tried leaves of the denoised signal.</summary>
    private double _fewerLoss = signal.Energy;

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
        var leader = _starts.Best(
            fewer?.Fit.Loadings, _fewerLoss, noise * _shape.Sum(), (start, sweeps) => Fit(signal, start, sweeps));
        var best = leader.Converged ? leader : Fit(signal, leader.Loadings, MostSweeps);
        _fewerLoss = best.Loss;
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

        // The denoised halves share their factors, and so agree too readily on a component that adds next to nothing.
        bool isNegligible = fewer is not null && support != Support.None && gain < Negligible * energy;
        if (isNegligible)
        {
            halves = SplitHalf.Congruences(best.Loadings, (parity, start) => Fit(raw.Half(parity), start, MostSweeps)).Min();
        }

        // A trace of a substance shows in both halves. So do the edges of hidden scatter, but they peak where nothing was
        // measured, and no single component removes them.
        var artefact = !isNegligible ? Artefact.None
            : halves < SplitHalf.Agreement ? Artefact.Unrepeatable
            : !leavesOnlyNoise && raw.IsNeverMeasured(best.Loadings.PeakOf(count - 1)) ? Artefact.PeaksInGap
            : Artefact.None;
        return new CountTrial(
            best,
            new CountEvidence(count, consistency, 1 - misfit, halves),
            artefact == Artefact.None ? support : Support.None,
            misfit > MostMisfit && !leavesOnlyNoise,
            artefact);
    }

    private ParafacFit Fit(ITarget target, MatrixView[] start, int sweeps) =>
        parafac.Fit(target, start, LossShare, NoiseShare * noise, sweeps);
}
