namespace BayesTucker.Search;

/// <summary>How far to take a posterior.</summary>
/// <param name="Stage">What the sweeps are reported as.</param>
/// <param name="Tolerance">The change in the bound per observed entry at which to stop.</param>
/// <param name="Sweeps">The most sweeps.</param>
/// <param name="HeldSweeps">The most first sweeps for which the noise is held.</param>
/// <param name="Incumbent">The evidence to beat. The sweeps then end as soon as it is plain whether they will.</param>
/// <param name="IsTrimmed">True if a weak tail will be cut afterwards, so that the sweeps need not wait for it to die.</param>
internal readonly record struct SweepPlan(
    FitStage Stage, double Tolerance, int Sweeps = int.MaxValue, int HeldSweeps = 0,
    double? Incumbent = null, bool IsTrimmed = false);
