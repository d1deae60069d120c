using BayesTucker.Analysis;
using BayesTucker.Preparing;

namespace BayesTucker.Monitoring;

/// <summary>
/// The one monitor of new readings. Faults always ring. The slices of a series are then scored by its baseline, and all others,
/// or those of a series with too short a past, by their distance from the fitted model.
/// </summary>
/// <param name="Shape">The shape of the data that holds the new readings.</param>
/// <param name="Mode">The mode of the slices.</param>
/// <param name="Slices">Those that are new or have new readings.</param>
internal sealed record ReadingMonitor(int[] Shape, int Mode, int[] Slices)
{
    /// <summary>The new readings that are wrong whatever a model says.</summary>
    public (int[] Index, AlarmKind Kind)[] Faults { get; init; } = [];

    /// <summary>The cells of all new readings, if the data is held densely.</summary>
    public int[] NewCells { get; init; } = [];

    /// <inheritdoc cref="MonitorFindings.Time"/>
    public SeriesLayout? Time { get; init; }

    /// <inheritdoc cref="MonitorFindings.Lasting"/>
    public int Lasting { get; init; } = int.MaxValue;

    public Action<MonitorFindings>? ByBaseline { get; init; }

    public Action<MonitorFindings>? ByModel { get; init; }

    public FitWarning[] Warnings { get; init; } = [];

    /// <summary>What is wrong with a new reading, if anything is.</summary>
    public static AlarmKind? FaultOf(ReadingFlag flag, double value, PowerTransform transform) => flag switch
    {
        ReadingFlag.Spike => AlarmKind.Spike,
        ReadingFlag.Frozen => AlarmKind.Frozen,
        ReadingFlag.ErrorCode => AlarmKind.ErrorCode,
        _ when !transform.Takes(value) => AlarmKind.OutsideTransform,
        ReadingFlag.OutOfBounds => AlarmKind.OutOfBounds,
        _ => null,
    };

    public Verdict Judge(double rate)
    {
        var findings =
            new MonitorFindings(Shape, Mode, Slices, rate) { Time = Time, Lasting = Lasting, Unscored = [.. NewCells] };
        findings.Warnings.AddRange(Warnings);
        Array.ForEach(Faults, fault => findings.Fault(fault.Index, fault.Kind));
        ByBaseline?.Invoke(findings);
        if (!findings.HasScored && Slices is not [])
        {
            ByModel?.Invoke(findings);
        }

        return findings.ToVerdict();
    }
}
