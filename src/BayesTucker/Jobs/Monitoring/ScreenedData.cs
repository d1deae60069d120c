using BayesTucker.Analysis;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Faults;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.Monitoring;

/// <summary>A private copy of some data, and what screening made of each cell.</summary>
internal sealed record ScreenedData(DenseTensor Readings, Screener Screener, ReadingFlag[] Flags)
{
    /// <summary>The cells that a plain fit copies in case it is monitored later, which takes a few milliseconds.</summary>
    public const double SmallData = 1 << 21;

    /// <summary>The cells that are screened unasked. Larger data is mostly complete, and is fitted in a few passes.</summary>
    public const double UsualData = 1 << 23;

    /// <summary>The copy, its flags and the scratch of the tests.</summary>
    private const double BytesPerCell = 48;

    public Screening Screening => Screening.Of(Readings, Flags, Screener.Time);

    /// <summary>Screens some readings.</summary>
    /// <param name="readings">The readings.</param>
    /// <param name="options">Their bounds, angles and time axis.</param>
    /// <param name="cancellation">Checked between channels.</param>
    /// <param name="known">The time axis of earlier data.</param>
    /// <param name="lasting">The slices after which a new level is normal, if the caller has said so.</param>
    public static ScreenedData Of(
        DenseTensor readings, TuckerOptions options, CancellationToken cancellation, SeriesLayout? known = null,
        int? lasting = null)
    {
        InputCheck.RefuseInfinity(readings.Values, cell => Shapes.IndexAt(cell, readings.View.Shape));
        GivenBounds.Of(options)?.Check(Dataset.Of(readings), screens: true);
        var time = options.Time is null && known is not null ? known : Screener.FindTime(readings, options);
        var screener = Screener.Learn(readings, time, options, cancellation);
        return new(readings, screener, screener.Judge(readings, options, lasting));
    }

    /// <summary>
    /// Every cell, with NaN for a reading of weight zero. Null if the data is too large or too sparse, or if each process knows
    /// only its own weights.
    /// </summary>
    public static DenseTensor? Copy(Dataset data, TuckerOptions options, double mostCells)
    {
        double cells = Shapes.Cells(data.Shape), memory = options.MemoryLimit ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (data.AnyOf(cells > Math.Min(mostCells, memory / BytesPerCell) || data is DenseData { OwnSlices: { }, Weights: { } })
            || (data is ListedData list && !GapMask.IsAffordable(data.Shape, data.Team.Sum(list.Share.Count))))
        {
            return null;
        }

        double absent = data is ListedData { AbsentIsZero: true } ? 0 : double.NaN;
        var copy = data is DenseData { Team.Size: 1 } dense ? new(dense.Cells.Read(Box.Whole(data.Shape)), data.Shape)
            : (data is ListedData listed ? listed.Gather(listed.Share) : data.Gather()).ToDense(absent);
        double[]? weights = data is DenseData { Weights: { } beside } ? beside.Read(Box.Whole(data.Shape))
            : (options.Weights ?? (options.SparseWeights?.Shape.SequenceEqual(data.Shape) == true
                ? options.SparseWeights.ToDense(1) : null))?.Storage;
        for (int cell = 0; weights?.Length == cells && cell < cells; cell++)
        {
            copy.Storage[cell] = weights[cell] == 0 ? double.NaN : copy.Storage[cell];
        }

        return copy;
    }

    /// <summary>The record of this data.</summary>
    /// <param name="baseline">A baseline that has been taken through it already.</param>
    public TrackRecord Record(SeriesBaseline? baseline = null) =>
        new(Screening, () => Precedent.Of(Readings, Screener, Flags, baseline));
}
