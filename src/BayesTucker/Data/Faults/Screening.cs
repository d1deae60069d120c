using BayesTucker.Analysis;
using BayesTucker.Datasets;
using BayesTucker.Tensors;
using static System.FormattableString;

namespace BayesTucker;

/// <summary>The bad readings that were found in some data, and what was looked for. It is immutable.</summary>
/// <example><code>
/// DenseTensor data = TensorFile.Read("readings.npy").ToDense();
/// Screening screening = Tucker.Screen(data);
/// Console.WriteLine(screening);
/// DenseTensor withGaps = screening.Clean(data);
/// </code></example>
public sealed class Screening
{
    /// <summary>A warning names so many channels.</summary>
    private const int MostNamed = 4;

    private readonly ReadingFlag[] _flags;

    private Screening(Scope scope, SparseTensor? bad = null, ReadingFlag[]? flags = null, SeriesLayout? time = null) =>
        (Extent, Bad, _flags, Time) = (scope, bad, flags ?? [], time);

    /// <summary>What was looked for. The numbers are saved.</summary>
    internal enum Scope
    {
        NotAsked,
        TooLarge,
        BoundsAlone,
        WithoutTime,
        InTime,
    }

    /// <summary>False if no fault was looked for, so that an empty <see cref="BadReadings"/> says nothing.</summary>
    public bool WasScreened => Extent >= Scope.WithoutTime;

    /// <summary>What was looked for and what was not, in a sentence fit to show to a user.</summary>
    public string Checked => Extent switch
    {
        Scope.InTime => $"The readings were checked along {Time!.Description} for spikes, frozen sensors and error codes, "
            + "but not for slow drift or a wrong calibration.",
        Scope.WithoutTime => "The readings were checked for error codes and for values far from all others, "
            + "but not for smaller spikes or frozen sensors, since the data is no series of channels.",
        Scope.BoundsAlone => "The new slices are no series with a known past, so only their bounds were checked.",
        Scope.TooLarge => "The data is too large or too sparse for its readings to be checked for faults.",
        _ => "The readings were not checked for faults, which --auto and --clean (TuckerOptions.Clean) do.",
    };

    /// <summary>The readings that were rejected, in row-major order.</summary>
    public IReadOnlyList<BadReading> BadReadings =>
        field ??= [.. _flags.Select((flag, e) => new BadReading(new IndexList(Bad!.IndexOf(e)), Bad.Storage[e], flag))];

    internal static Screening NotAsked { get; } = new(Scope.NotAsked);

    internal static Screening TooLarge { get; } = new(Scope.TooLarge);

    internal Scope Extent { get; }

    internal SeriesLayout? Time { get; }

    /// <summary>The same as <see cref="BadReadings"/>, or null if there are none.</summary>
    internal SparseTensor? Bad { get; }

    /// <summary>A copy of the data with a gap in place of each bad reading.</summary>
    /// <param name="data">The data that was screened.</param>
    public DenseTensor Clean(DenseTensor data) => Marked(data, value => value, _ => double.NaN);

    /// <summary>The <see cref="ReadingFlag"/> of each entry, as a number.</summary>
    /// <param name="data">The data that was screened, with NaN in each gap.</param>
    public DenseTensor Flags(DenseTensor data) => Marked(
        data, value => (int)(double.IsNaN(value) ? ReadingFlag.Filled : ReadingFlag.Reading), e => (int)_flags[e]);

    /// <summary>The same with NaN for each gap that was left empty, as a long one or one outside a domain is.</summary>
    /// <param name="data">The data that was screened, with NaN in each gap.</param>
    /// <param name="filled">Its fill.</param>
    public DenseTensor Flags(DenseTensor data, DenseTensor filled)
    {
        var flags = Flags(data);
        Shapes.CheckSame((filled ?? throw new ArgumentNullException(nameof(filled))).View.Shape, data.View.Shape, "fill");
        for (int cell = 0; cell < flags.Storage.Length; cell++)
        {
            bool isEmpty = double.IsNaN(data.Storage[cell]) && double.IsNaN(filled.Storage[cell]);
            flags.Storage[cell] = isEmpty ? double.NaN : flags.Storage[cell];
        }

        return flags;
    }

    /// <summary>A warning that says what was found, if anything was.</summary>
    /// <param name="areReplaced">True if fills take their place in the output.</param>
    public IEnumerable<FitWarning> Warnings(bool areReplaced) => Bad is null ? [] :
    [
        areReplaced
            ? new(WarningCodes.ReplacedReadings, $"{Found()} They are replaced by fills.", "--flags marks each one.")
            : new(
                WarningCodes.BadReadings, $"{Found()} The fit did not learn from them, but they are unchanged in the output.",
                "Add --clean (TuckerOptions.Clean) to replace them by fills, and --flags to see each one."),
    ];

    /// <summary>What was checked, and how many readings of each kind were rejected.</summary>
    public override string ToString() => !WasScreened ? Checked : $"{Checked} {(Bad is null ? "None was found." : Found())}";

    internal static Screening Of(DenseTensor readings, ReadingFlag[] flags, SeriesLayout? time)
    {
        int[] cells = Flagged(flags);
        return new(
            time is null ? Scope.WithoutTime : Scope.InTime,
            List([.. readings.Shape], cells, Array.ConvertAll(cells, cell => readings.Storage[cell])),
            Array.ConvertAll(cells, cell => flags[cell]), time);
    }

    /// <summary>The screening of new slices, which without a time axis are held to their bounds alone.</summary>
    internal static Screening Of(SparseTensor entries, ReadingFlag[] flags, SeriesLayout? time)
    {
        int[] bad = Flagged(flags);
        return new(
            time is null ? Scope.BoundsAlone : Scope.InTime, bad is [] ? null : entries.Select(bad),
            Array.ConvertAll(bad, e => flags[e]), time);
    }

    internal static Screening Read(NamedArrays arrays, int[] shape)
    {
        if (!arrays.Has("scope"))
        {
            return NotAsked;
        }

        var scope = (Scope)arrays.Integer("scope", 0, (int)Scope.InTime);
        var time = scope == Scope.InTime ? SeriesLayout.Read(arrays) : null;
        arrays.Require(time?.Fits(shape) != false, "time_modes", "does not fit the shape");
        int[] cells = arrays.Integers("cells", null, 0, int.CreateSaturating(Shapes.Cells(shape) - 1));
        arrays.Require(cells.Zip(cells.Skip(1)).All(pair => pair.First < pair.Second), "cells", "is out of order");
        int[] flags = arrays.Integers("flags", cells.Length, (int)ReadingFlag.Spike, (int)ReadingFlag.OutOfBounds);
        return new(
            scope, List(shape, cells, arrays.Numbers("values", cells.Length)), Array.ConvertAll(flags, flag => (ReadingFlag)flag),
            time);
    }

    internal void Write(NamedArrays arrays)
    {
        if (this != NotAsked)
        {
            arrays.Add("scope", (int)Extent);
            Time?.Write(arrays);
            arrays.Add("cells", [.. _flags.Select((_, e) => (double)Bad!.PositionOf(e))]);
            arrays.Add("flags", Array.ConvertAll(_flags, flag => (double)flag));
            arrays.Add("values", Bad?.Storage ?? []);
        }
    }

    /// <summary>The data without the bad readings.</summary>
    internal Dataset Hide(Dataset data)
    {
        if (Bad is null)
        {
            return data;
        }

        HashSet<long> cells = [.. _flags.Select((_, e) => (long)Bad.PositionOf(e))];
        var whole = data is ListedData { AbsentIsZero: true } zeros ? zeros.ToDense() : data;
        var hidden = whole.Map((index, value) => cells.Contains(Shapes.Position(index, data.Shape)) ? double.NaN : value);
        return hidden is ListedData list ? list.Where(e => !double.IsNaN(list.Share.Storage[e])) : hidden;
    }

    /// <summary>How many bad readings there are and where, of which there must be some.</summary>
    internal string Found()
    {
        var kinds = _flags.CountBy(flag => flag).OrderBy(kind => kind.Key).Select(kind => Words(kind.Key, kind.Value));
        string[] channels = Time is null ? [] : [.. BadReadings.CountBy(bad => Time.NameOf(bad.Index))
            .Where(channel => channel.Key != "").OrderByDescending(channel => channel.Value).Select(channel => channel.Key)];
        string where = channels is [] ? "" : $" {(_flags.Length == 1 ? "It is" : "They are")} in "
            + string.Join(", ", channels.Take(MostNamed))
            + (channels.Length > MostNamed ? Invariant($" and {channels.Length - MostNamed:N0} more.") : ".");
        return Invariant($"{_flags.Length:N0} {(_flags.Length == 1 ? "reading looks" : "readings look")} bad: ")
            + Invariant($"{string.Join(", ", kinds)}.{where} The first is the reading at {Shapes.Place(Bad!.IndexOf(0))}, ")
            + Invariant($"which is {Bad.Storage[0]:G6}.");
    }

    private static int[] Flagged(ReadingFlag[] flags) =>
        [.. Enumerable.Range(0, flags.Length).Where(e => flags[e] != ReadingFlag.Reading)];

    private static SparseTensor? List(int[] shape, int[] cells, double[] values)
    {
        int[][] places = Array.ConvertAll(cells, cell => Shapes.IndexAt(cell, shape));
        return cells is [] ? null : new(shape, [.. shape.Select((_, n) => Array.ConvertAll(places, index => index[n]))], values);
    }

    private static string Words(ReadingFlag flag, int count) => Invariant($"{count:N0} ") + flag switch
    {
        ReadingFlag.Spike => count == 1 ? "spike" : "in spikes",
        ReadingFlag.Frozen => "from a frozen sensor",
        ReadingFlag.ErrorCode => "with an error code",
        _ => "outside the bounds",
    };

    private DenseTensor Marked(DenseTensor data, Converter<double, double> ofOthers, Func<int, double> ofBad)
    {
        ArgumentNullException.ThrowIfNull(data);
        Shapes.CheckSame(data.View.Shape, Bad?.Sizes ?? data.View.Shape, "data");
        double[] values = Array.ConvertAll(data.Storage, ofOthers);
        for (int e = 0; e < _flags.Length; e++)
        {
            values[Bad!.PositionOf(e)] = ofBad(e);
        }

        return new DenseTensor(values, [.. data.Shape]);
    }
}
