using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Fitting;

namespace BayesTucker.TuckerTrials;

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

    public static Effort Least { get; } = new(2, 3e-3);

    /// <summary>The options of one fit. Its sweeps grow in step with a cap that the caller has raised.</summary>
    public TuckerOptions For(TuckerOptions trial, TuckerOptions given) => trial with
    {
        Tolerance = given.Tolerance ?? Tolerance,
        MaxIterations = Math.Min(given.MaxIterations, Sweeps * Math.Max(given.MaxIterations / UsualSweeps, 1)),
    };
}

/// <summary>Fits the Tucker models of one automatic fit.</summary>
internal sealed class TuckerFitter(TrainingData data)
{
    /// <summary>
    /// The options of the first trial. The bound decides which modes are smooth, and channels in other units are standardised.
    /// </summary>
    public TuckerOptions First => Given.WithoutLimits() with
    {
        Auto = false,
        Families = null,
        Weights = null,
        SparseWeights = null,
        Smoothing = Given.IsSmoothingGiven || Given.NonNegative ? Given.Smoothing : Smoothing.Auto,
        Standardize = Given.Standardize ?? (MayPrepare ? data.Modes.OtherUnitsMode : null),
    };

    /// <summary>Fixed and non-negative factors describe the data as it is, and a list of nonzeros would not stay one.</summary>
    public bool MayPrepare => !Given.NonNegative && Given.FixedFactors?.Any(factor => factor is not null) != true
        && data.Data is not ListedData { AbsentIsZero: true };

    private TuckerOptions Given => data.Options;

    /// <summary>Fits some settings, with the caller's fixed factors and on the caller's machine.</summary>
    public TuckerModel Fit(TuckerOptions options, Effort effort, GrowthRule? mayGrow = null)
    {
        options = options with
        {
            FixedFactors = Given.FixedFactors,
            Threads = Given.Threads,
            Backend = Given.Backend,
            MemoryLimit = Given.MemoryLimit,
        };
        using var run = new FitRun(data.Data, effort.For(options, Given), data.Progress) { MayGrow = mayGrow };
        return run.Fit(data.Data, run.Settings with { IsDiagnosed = true, IsAdvised = false });
    }
}
