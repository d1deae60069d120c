using BayesTucker.Datasets;
using BayesTucker.Faults;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.Monitoring;

/// <summary>What the monitor needs to know of the data that a model has seen.</summary>
/// <param name="Seen">The cells that had a reading. Null if all had one and the fit used them all, or if that is unknown.</param>
/// <param name="Screener">The channels' profiles, if the data is a series.</param>
/// <param name="Baseline">What is normal in that series.</param>
internal sealed record Precedent(GapMask? Seen, Screener? Screener, SeriesBaseline? Baseline)
{
    public static Precedent None { get; } = new(null, null, null);

    /// <summary>The precedent of some screened data. Its baseline is learnt from all of it, unless one is given.</summary>
    public static Precedent Of(DenseTensor readings, Screener screener, ReadingFlag[] flags, SeriesBaseline? baseline = null)
    {
        int[] shape = [.. readings.Shape];
        bool[] seen = Array.ConvertAll(readings.Storage, value => !double.IsNaN(value));
        var mask = seen.Contains(false) || flags.Any(flag => flag != ReadingFlag.Reading) ? new GapMask(shape, seen) : null;
        return screener.Time is not { } time ? new(mask, null, null) : new(
            mask, screener,
            baseline ?? new SeriesWatch(SeriesBaseline.Empty(time, shape), readings, flags, screener)
                .Run(0, shape[time.GrowingMode], null, CancellationToken.None));
    }
}

/// <summary>What an estimate keeps of its readings: those that were screened out, and the precedent for later ones.</summary>
/// <param name="screening">The first.</param>
/// <param name="precedent">Gives the second. Most fits are never monitored, so it is called only when it is needed.</param>
internal sealed class TrackRecord(Screening screening, Func<Precedent> precedent)
{
    private readonly Lazy<Precedent> _precedent = new(precedent);

    public static TrackRecord None { get; } = Of(Screening.NotAsked, Precedent.None);

    public Screening Screening => screening;

    public Precedent Precedent => _precedent.Value;

    public static TrackRecord Of(Screening screening, Precedent precedent) => new(screening, () => precedent);

    public static TrackRecord Read(NamedArrays arrays, int[] shape)
    {
        var (own, seen) = (arrays.Part("monitor"), arrays.Part("seen"));
        var screener = own.Has("profiles") ? Screener.Read(own, shape) : null;
        return Of(Screening.Read(arrays.Part("screening"), shape), new(
            seen.Has("observed") ? GapMask.Read(seen, shape) : null, screener,
            screener is null ? null : SeriesBaseline.Read(own, screener.Time!, shape)));
    }

    public void Write(NamedArrays arrays)
    {
        screening.Write(arrays.Part("screening"));
        Precedent.Seen?.Write(arrays.Part("seen"));
        Precedent.Screener?.Write(arrays.Part("monitor"));
        Precedent.Baseline?.Write(arrays.Part("monitor"));
    }

    /// <summary>
    /// Zero at the readings that a fill replaces: those of weight zero, and the bad ones if that was asked for.
    /// </summary>
    public IBoxSource? Weights(SparseTensor? excluded, bool cleans)
    {
        var zeros = !cleans || screening.Bad is not { } bad ? excluded : SparseTensor.FromEntries(
            bad.Sizes, bad.Entries().Concat(excluded?.Entries() ?? []).Select(entry => (entry.Index, 0.0)));
        return zeros is null ? null : new ListedBoxes(zeros, absent: 1);
    }
}
