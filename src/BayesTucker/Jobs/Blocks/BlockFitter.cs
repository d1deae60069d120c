using System.Numerics.Tensors;
using BayesTucker.Auto;
using BayesTucker.Datasets;
using BayesTucker.Fitting;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>Fits one block at a time, each by itself.</summary>
internal sealed class BlockFitter
{
    /// <summary>The heap that a fit needs for each cell of its block: up to 630 bytes, and room to collect garbage.</summary>
    private const double BytesPerCell = 1000;

    /// <summary>
    /// A block is judged as an image on a twentieth of its entries. Fewer than a hundred cannot tell two fits apart, and more
    /// than three thousand add little.
    /// </summary>
    private const double TestShare = 0.05, FewestTests = 100, MostTests = 3000;

    private readonly IBoxSource _data;
    private readonly BlockGrid _grid;
    private readonly TuckerOptions _options;
    private readonly bool[] _isOrdered;

    public BlockFitter(DenseData data, BlockGrid grid, TuckerOptions options)
    {
        if (options.FixedFactors?.Any(factor => factor is not null) == true || options.WarmStart is not null)
        {
            throw new ArgumentException("Each block has factors of its own, so blocks take no fixed factor and no warm start.");
        }

        double memory = options.Resolve(grid.Size).MemoryLimit;
        Weights = data.Weights ?? (options.Weights is { } dense ? new ArrayBoxes(dense)
            : options.SparseWeights is { } listed ? new ListedBoxes(listed, absent: 1)
            : null);
        Shapes.CheckSame(Weights?.Shape ?? data.Shape, data.Shape, "weights");
        _isOrdered = Weights is null ? OrderedModes(grid, options) : [];
        int threads = options.Threads ?? Environment.ProcessorCount;
        AtOnce = (int)Math.Clamp(memory / (BytesPerCell * Shapes.Length(grid.Size)), 1, Math.Min(threads, grid.Count));
        (_data, _grid) = (data.Cells, grid);
        _options = options with { Threads = threads / AtOnce, Weights = null, SparseWeights = null };
    }

    /// <summary>The number of blocks that the threads and the memory allow at a time.</summary>
    public int AtOnce { get; }

    public IBoxSource? Weights { get; }

    /// <summary>The data in a box, with NaN where the weight is zero. A bad entry is named by its place in the whole.</summary>
    public DenseTensor Read(Box box)
    {
        var data = new DenseTensor(_data.Read(box), box.Size);
        if (WeightsIn(box) is { } weights)
        {
            for (int i = 0; i < data.Length; i++)
            {
                if (!double.IsNaN(data.Storage[i]) && weights.Storage[i] is not (>= 0 and < double.PositiveInfinity))
                {
                    throw new ArgumentException(
                        $"The weight at {Shapes.Place(box.IndexOf(i))} must be finite, and zero or more.");
                }
            }

            data = data.WithMask(weights);
        }

        InputCheck.RefuseInfinity(data.Values, box.IndexOf);
        return data;
    }

    public FittedBlock Fit(int block, CancellationToken cancellation)
    {
        Box box = _grid.Fitted(block), owned = _grid.Owned(block).Within(box);
        var data = Read(box);
        var record = Describe(new ArrayBoxes(data).Read(owned));
        double[] seen = Array.FindAll(data.Storage, value => !double.IsNaN(value));

        // Too few entries for even a rank-one model tell a level and nothing of its error. Background needs no model.
        bool isScarce = seen.Length < Math.Min(box.Size.Sum(), box.Length);
        if (isScarce || !seen.AsSpan().ContainsAnyExcept(seen[0]))
        {
            double level = seen.Length == 0 ? double.NaN : isScarce ? TensorPrimitives.Average<double>(seen) : seen[0];
            return new FittedBlock(record, Filled(box, level), Filled(box, isScarce ? double.NaN : 0));
        }

        var (cells, options) = (Dataset.Of(data) with { Cancellation = cancellation }, OptionsFor(box));
        using var run = new FitRun(cells, options);
        return AsImage(run, cells, seen, record, block)
            ?? BlockEstimate.Of(options.Auto ? Blended() : run.Fit(cells, run.Settings)).Finish(record, unit: 1);

        TuckerBlend Blended() => AutoFit.WithTrainingData(cells, options, null, AutoFit.FitOrFallBack);
    }

    private static double[] Filled(Box box, double value) => [.. Enumerable.Repeat(value, box.Length)];

    private static BlockRecord Describe(double[] values)
    {
        double[] seen = Array.FindAll(values, value => !double.IsNaN(value));
        double unit = seen.Length == 0 ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude<double>(seen)), level = 0, spread = 0;
        if (unit > 0)
        {
            TensorPrimitives.Divide(seen, unit, seen);
            (level, spread) = (TensorPrimitives.Average<double>(seen), TensorPrimitives.StdDev<double>(seen));
        }

        return new BlockRecord(seen.Length, unit * level, unit * spread, [], 0, 0, 0, Converged: true);
    }

    private DenseTensor? WeightsIn(Box box) => Weights is null ? null : new DenseTensor(Weights.Read(box), box.Size);

    private TuckerOptions OptionsFor(Box box) => _options with
    {
        Weights = WeightsIn(box),
        Rank = _options.Rank is { } rank ? [.. box.Size.Select((size, n) => Math.Min(size, rank[n % rank.Count]))] : null,
    };

    private FittedBlock? AsImage(FitRun run, DenseData data, double[] seen, BlockRecord record, int block)
    {
        if (!_isOrdered.Contains(true) || TestShare * seen.Length < FewestTests)
        {
            return null;
        }

        double unit = Math.Abs(TensorPrimitives.MaxMagnitude<double>(seen));
        double[] scaled = data.Cells.Read(Box.Whole(data.Shape));
        TensorPrimitives.Divide(scaled, unit, scaled);
        data = data with { Cells = new ArrayBoxes(scaled, data.Shape) };
        var test =
            new HoldOut(data, HoldOut.AtRandom(Math.Min(TestShare, MostTests / seen.Length), unchecked(_options.Seed + block)));
        return new ImageFit(run, data, _isOrdered).Fit(scaled, test)?.Finish(record, unit);
    }

    /// <summary>
    /// The modes along which a block may be treated as an image. There are none in the paper's protocol, which is a given size
    /// without smoothing, and none if an option asks for a model that such a fit is not.
    /// </summary>
    private static bool[] OrderedModes(BlockGrid grid, TuckerOptions options)
    {
        bool isPlain = options is
        {
            Auto: false, Noise: NoiseModel.Gaussian, Method: CompletionMethod.Separable, Start: FactorStart.Svd,
            Prepares: false, Rank: null, UncompressedModes: null or [],
        };
        bool isEvery = options.Smoothing.IsAuto || (grid.IsAutomatic && !options.IsSmoothingGiven);
        return [.. grid.Size.Select((size, n) =>
            isPlain && size is > 3 and <= ImageFit.LongestMode && (isEvery || options.Smoothing.Modes.Contains(n)))];
    }
}
