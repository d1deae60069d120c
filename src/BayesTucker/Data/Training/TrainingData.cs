using BayesTucker.Analysis;
using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>
/// The data that a <see cref="ModelFamily"/> learns from. Each view of it is made once, when it is first asked for, and all
/// families share it, so leave the views unchanged.
/// </summary>
public sealed class TrainingData
{
    /// <summary>What learning from a dense view takes for each cell of the tensor: a dozen or so copies of it.</summary>
    private const double BytesPerCell = 128;

    /// <summary>
    /// Complete data is decomposed in a few passes, so beyond this size any work on a copy would take far longer.
    /// </summary>
    private const int MostCompleteCells = 1 << 21;

    /// <summary>The cells of complete data that are looked at.</summary>
    private const int SurveyedCells = 50_000;

    private readonly Lazy<GapMask?> _mask;
    private readonly TrainingData? _whole;

    /// <summary>Takes the data in the storage that was chosen for it.</summary>
    internal TrainingData(Dataset data, TuckerOptions options, Workspace workspace, double memoryLimit)
    {
        (Data, Options, Workspace, MemoryLimit) = (data, options, workspace, memoryLimit);
        _mask = new(() => HasGaps ? WithRoughness(GapMask.Of(Observed)) : null);
    }

    private TrainingData(TrainingData whole, HoldOut hidden)
        : this(Compact((ListedData)hidden.Rest), whole.Options, whole.Workspace, whole.MemoryLimit)
    {
        (_whole, Progress) = (whole, whole.Progress);
        _mask = new(() => WithRoughness(whole.Mask?.Without(hidden.Entries)));
    }

    /// <summary>The size of each mode.</summary>
    public IReadOnlyList<int> Shape => new IndexList(Data.Shape);

    /// <summary>The observed entries, in row-major order. Those that are hidden for a test are not among them.</summary>
    public SparseTensor Observed => field ??= Data is ListedData { AbsentIsZero: false } list
        ? list.Gather(list.Share)
        : Data.Gather();

    /// <summary>The same with NaN in each gap, or null if the tensor is too large or too sparse to be held that way.</summary>
    public DenseTensor? Readings => field ??= !HasRoom ? null
        : Data is DenseData { Team.Size: 1 } dense ? new DenseTensor(dense.Cells.Read(Box.Whole(Data.Shape)), Data.Shape)
        : Observed.ToDense();

    /// <summary>The modes along which neighbouring entries are alike, such as time.</summary>
    public IReadOnlyList<int> OrderedModes => new IndexList(Modes.OrderedModes);

    /// <summary>The mode whose slices each count in their own unit, such as the columns of a table, if there is one.</summary>
    public int? ChannelMode => Modes.Channels?.Mode;

    /// <summary>The caller's options, with the seed and the number of threads.</summary>
    public TuckerOptions Options { get; }

    /// <summary>Ends the fit early. Look at it between the steps of long work.</summary>
    public CancellationToken Cancellation => Data.Cancellation;

    internal Dataset Data { get; }

    /// <summary>The data before any entry was hidden, which says what values a transform must take.</summary>
    internal TrainingData Whole => _whole ?? this;

    internal Workspace Workspace { get; }

    internal double MemoryLimit { get; }

    internal IProgress<FitProgress>? Progress { get; init; }

    /// <summary>False if every cell is observed with the same weight.</summary>
    internal bool HasGaps => Data is ListedData { AbsentIsZero: false };

    internal GapMask? Mask => _mask.Value;

    /// <summary>All of the entries, or a sample of them if the data has no gaps and may be far larger than memory.</summary>
    internal ListedData Survey => field ??= HasGaps ? (ListedData)Data
        : Dataset.Of(new HoldOut(Data, HoldOut.AtRandom(SurveyedCells / ListedCount, Options.Seed)).Entries);

    /// <summary>The entries of the <see cref="Survey"/>, from all shares.</summary>
    internal SparseTensor Surveyed => HasGaps ? Observed : Survey.Share;

    internal Arrangement Modes
    {
        get => field ??= _whole?.Modes ?? Arrangement.Of(Survey, HasGaps ? Readings : null, Options.Standardize);
        init;
    }

    /// <summary>The extremes of the <see cref="Whole"/>'s survey.</summary>
    internal ValueRange Range => KnownRange ??= _whole?.Range ?? ValueRange.Of(Survey);

    private ValueRange? KnownRange { get; set; }

    private double ListedCount => Data is ListedData list ? Data.Team.Sum(list.Share.Count) : Shapes.Cells(Data.Shape);

    private bool HasRoom => BytesPerCell * Shapes.Cells(Data.Shape) < MemoryLimit
        && (HasGaps ? Mask is not null : Data is DenseData && Shapes.Cells(Data.Shape) <= MostCompleteCells);

    /// <summary>The data without some entries. Its modes are taken to be what they are here.</summary>
    internal TrainingData Without(HoldOut hidden) => new(this, hidden);

    private static ListedData Compact(ListedData list)
    {
        double[] values = list.Share.Storage;
        return list.Where(e => !double.IsNaN(values[e]));
    }

    /// <summary>It waits until it is needed, since finding the time axis takes the mask.</summary>
    private GapMask? WithRoughness(GapMask? mask)
    {
        mask?.Roughness = new(() => Modes.Series is { } time && time.Steps(Shape) > time.Channels(Shape)
            && Readings is { } readings ? LocalRoughness.Of(readings, time) : null);
        return mask;
    }
}
