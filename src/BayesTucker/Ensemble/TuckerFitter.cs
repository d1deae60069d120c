using BayesTucker.Datasets;
using BayesTucker.Fitting;

namespace BayesTucker.Ensemble;

/// <summary>How closely a model is fitted.</summary>
/// <param name="Sweeps">The most sweeps, if the caller has not raised the cap.</param>
/// <param name="Tolerance">The tolerance, unless the caller gave one.</param>
internal readonly record struct Effort(int Sweeps, double? Tolerance)
{
    private static readonly int UsualSweeps = new TuckerOptions().MaxIterations;

    // Averaging the models gains more than the last sweeps of each would. A brief fit has no time to search for the rank.
    public static Effort Full { get; } = new(UsualSweeps, null);

    public static Effort Cold { get; } = new(150, 1e-3);

    public static Effort Warm { get; } = new(60, 1e-3);

    public static Effort Brief { get; } = new(25, 3e-3);

    /// <summary>The options of one fit. Its sweeps grow in step with a cap that the caller has raised.</summary>
    public TuckerOptions For(TuckerOptions trial, TuckerOptions given) => trial with
    {
        Tolerance = given.Tolerance ?? Tolerance,
        MaxIterations = Math.Min(given.MaxIterations, Sweeps * Math.Max(given.MaxIterations / UsualSweeps, 1)),
    };
}

/// <summary>Fits the Tucker models of one automatic fit.</summary>
/// <param name="given">The caller's options.</param>
/// <param name="progress">Told after each sweep.</param>
internal sealed class TuckerFitter(TuckerOptions given, IProgress<FitProgress>? progress)
{
    public TuckerOptions Given => given;

    /// <summary>The options of the first trial, in which the bound decides which modes are smooth.</summary>
    public TuckerOptions First { get; } = given with
    {
        Auto = false,
        Weights = null,
        SparseWeights = null,
        Smoothing = given.IsSmoothingGiven || given.NonNegative ? given.Smoothing : Smoothing.Auto,
    };

    /// <summary>Fixed and non-negative factors describe the data as it is, and a list of nonzeros would not stay one.</summary>
    public bool MayPrepare(Dataset data) => !given.NonNegative &&
        given.FixedFactors?.Any(factor => factor is not null) != true && data is not ListedData { AbsentIsZero: true };

    public TuckerModel Fit(Dataset data, TuckerOptions options, Effort effort, GrowthRule? mayGrow = null)
    {
        using var run = new FitRun(data, effort.For(options, given), progress) { MayGrow = mayGrow };
        return run.Fit(data, run.Settings with { IsDiagnosed = true, IsAdvised = false });
    }

    /// <summary>Fits a model's settings to more data, from that model.</summary>
    public TuckerModel Refit(Dataset data, TuckerModel start, Effort effort, GrowthRule? mayGrow = null) => Fit(
        data,
        start.Options with
        {
            WarmStart = start,
            FixedFactors = given.FixedFactors,
            Threads = given.Threads,
            Backend = given.Backend,
            MemoryLimit = given.MemoryLimit,
        },
        effort,
        mayGrow);
}
