using BayesTucker.Kernels;
using BayesTucker.Observations;

namespace BayesTucker.Inference;

/// <summary>Everything that stays the same between the trial posteriors of one fit.</summary>
/// <param name="Data">The observations.</param>
/// <param name="Weights">Their weights before any is learnt, unless all are 1.</param>
/// <param name="Settings">The caller's choices.</param>
/// <param name="Workspace">The fit's threads, back end and scratch.</param>
internal sealed record Problem(IObservations Data, EntryWeights? Weights, FitSettings Settings, Workspace Workspace)
{
    /// <summary>
    /// Empirical. Sweeps of complete data converge fast; with gaps the bound creeps long after the error is steady.
    /// </summary>
    private const double CompleteTolerance = 1e-6, GapTolerance = 1e-4;

    public TuckerOptions Options => Settings.Options;

    public ModeSettings[] Modes => Settings.Modes;

    /// <summary>The tables of each smooth mode's penalty.</summary>
    public Roughness?[] Roughness { get; } =
        [.. Settings.Modes.Select((mode, n) => mode.IsSmooth ? new Roughness(Data.Shape[n]) : null)];

    /// <summary>The change in the bound per observed entry at which the fit ends.</summary>
    public double Tolerance => Options.Tolerance ?? (Data.IsComplete ? CompleteTolerance : GapTolerance);
}
