namespace BayesTucker;

/// <summary>
/// Adds the share done to the reports of one call. No fit knows how many sweeps it will take, so the share is the work so far
/// over that work and the work of a typical call. It rises with each report, and slows down but never stalls in a long call.
/// </summary>
internal sealed class ProgressMeter : IProgress<FitProgress>
{
    /// <summary>The sweeps after which one fit, and an automatic choice among many, count as half done.</summary>
    private const double OneFit = 15, ManyFits = 150;

    /// <summary>A neighbour model reports only its start, and counts as this many sweeps.</summary>
    private const double NeighbourWork = 30;

    private readonly IProgress<FitProgress> _listener;
    private readonly double _typical;
    private readonly Lock _gate = new();
    private double _work;

    private ProgressMeter(IProgress<FitProgress> listener, double typical) => (_listener, _typical) = (listener, typical);

    /// <summary>Null if nobody listens.</summary>
    public static ProgressMeter? For(IProgress<FitProgress>? listener, bool isAutomatic) =>
        listener is null ? null : new(listener, isAutomatic ? ManyFits : OneFit);

    /// <summary>Trials may run side by side, so the reports are passed on one at a time, in the order of their shares.</summary>
    public void Report(FitProgress value)
    {
        lock (_gate)
        {
            _work += value.Stage == FitStage.Neighbours ? NeighbourWork : 1;
            _listener.Report(value with { ShareDone = _work / (_work + _typical) });
        }
    }
}
