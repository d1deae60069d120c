using BayesTucker.Analysis;
using BayesTucker.Tensors;
using static System.FormattableString;

namespace BayesTucker.Monitoring;

/// <summary>
/// The one way to a <see cref="Verdict"/>. Every new slice starts as not scored, and stays so unless a check has held one of its
/// readings against a limit, so no path can end in "no alarm" by doing nothing.
/// </summary>
internal sealed class MonitorFindings
{
    private const int MostNamed = 6;

    private readonly SortedDictionary<int, SliceFindings> _slices = [];

    /// <summary>Starts with nothing scored.</summary>
    /// <param name="shape">The data's shape.</param>
    /// <param name="mode">The mode of the slices.</param>
    /// <param name="slices">Those that are new or have new readings.</param>
    /// <param name="rate">The share of ordinary slices that may ring.</param>
    public MonitorFindings(int[] shape, int mode, IEnumerable<int> slices, double rate)
    {
        (Shape, Mode, Rate) = (shape, mode, LimitRule.Checked(rate));
        foreach (int slice in slices)
        {
            _slices.TryAdd(slice, new(this, slice));
        }
    }

    public int[] Shape { get; }

    public int Mode { get; }

    public double Rate { get; }

    /// <summary>The time axis, if the slices are times.</summary>
    public SeriesLayout? Time { get; init; }

    /// <summary>The slices for which a channel rings before that counts as normal.</summary>
    public int Lasting { get; init; } = int.MaxValue;

    /// <summary>The cells of the new readings that no check has scored so far.</summary>
    public HashSet<int> Unscored { get; init; } = [];

    /// <summary>What has become normal, and in which channel.</summary>
    public HashSet<(AlarmKind Kind, string Channel)> Accepted { get; } = [];

    /// <summary>Why readings were left unscored, in words that follow "because".</summary>
    public string WhyNot { get; set; } = "they have too little history to be compared with";

    public List<FitWarning> Warnings { get; } = [];

    public IEnumerable<int> Slices => _slices.Keys;

    public bool HasScored => _slices.Values.Any(slice => slice.IsScored);

    public static string Some(IEnumerable<string> names, int most) => names.ToArray() is var all && all.Length > most
        ? Invariant($"{string.Join(", ", all[..most])} and {all.Length - most:N0} more")
        : string.Join(", ", all);

    /// <summary>Null for a slice with nothing new.</summary>
    public SliceFindings? At(int slice) => _slices.GetValueOrDefault(slice);

    public bool NamesChannel(int mode) => mode != Mode && Time?.IsChannel(mode) != false;

    public string NameOf(int[] index) => Time is null ? $"the reading at {Shapes.Place(index)}"
        : Time.NameOf(index) is not "" and var name ? name
        : "the series";

    /// <summary>Rings for a reading that screening rejected, or that the model cannot take.</summary>
    public void Fault(int[] index, AlarmKind kind)
    {
        var slice = _slices[index[Mode]];
        slice.Ring(kind, index, 1);
        if (Unscored.Count > 0)
        {
            Unscored.Remove(Shapes.Position(index, Shape));
        }
    }

    public Verdict ToVerdict()
    {
        SliceScore[] scores = [.. _slices.Select(one => new SliceScore(
            one.Key, one.Value.Novelty, one.Value.Limit, one.Value.Rings ? true : one.Value.IsScored ? false : null))];
        Alarm[] alarms = [.. _slices.Values.Where(slice => slice.Rings).Select(slice => slice.ToAlarm())];
        string whyNot = scores is [] ? "the data has no readings that the model had not seen" : WhyNot;
        return new(Mode, Rate, scores, alarms, whyNot, [.. Omissions(scores), .. NewNormals(), .. Warnings]);
    }

    private IEnumerable<FitWarning> Omissions(SliceScore[] scores)
    {
        string Channels() => Some(Unscored.Order().Select(cell => NameOf(Shapes.IndexAt(cell, Shape))).Distinct(), MostNamed);
        int slices = scores.Count(score => score.HasAlarm is null);
        return Unscored.Count > 0
            ? [new(
                WarningCodes.PartlyScored,
                Invariant($"Of the new readings, {Unscored.Count:N0} could not be scored, because {WhyNot}.")
                    + (Time is null ? "" : $" They are in {Channels()}."))]
            : Warning.Applying((slices > 0, new(
                WarningCodes.PartlyScored, Invariant($"Of the new slices, {slices:N0} had too few readings to be scored."))));
    }

    private IEnumerable<FitWarning> NewNormals() => Accepted.GroupBy(one => one.Kind, one => one.Channel).Select(kind =>
        new FitWarning(
            WarningCodes.NewNormal,
            (kind.Key == AlarmKind.Silent ? "The silence of " : "What was unusual in ") + Some(kind, MostNamed)
                + Invariant(
                    $" has lasted for at least {Lasting:N0} slices of mode {Mode}, so it counts as normal and does not ring."),
            "If it is a fault, make those readings gaps and fit the model afresh."));
}
