using System.Numerics.Tensors;
using BayesTucker.Fitting;
using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>Fits one block at a time, each by itself.</summary>
internal sealed class BlockFitter
{
    /// <summary>The heap that a fit needs for each cell of its block: up to 630 bytes, and room to collect garbage.</summary>
    private const double BytesPerCell = 1000;

    private readonly IBoxSource _data;
    private readonly BlockGrid _grid;
    private readonly TuckerOptions _options;
    private readonly bool[] _isOrdered;

    public BlockFitter(IBoxSource data, BlockGrid grid, TuckerOptions options)
    {
        if (options.FixedFactors?.Any(factor => factor is not null) == true || options.WarmStart is not null)
        {
            throw new ArgumentException("Each block has factors of its own, so blocks take no fixed factor and no warm start.");
        }

        double memory = options.Resolve(grid.Size).MemoryLimit;
        var weights = options.Weights ?? options.SparseWeights?.ToDense(absent: 1);
        Shapes.CheckSame(weights is null ? data.Shape : weights.View.Shape, data.Shape, "weights");
        _isOrdered = OrderedModes(grid, options);
        int threads = options.Threads ?? Environment.ProcessorCount;
        AtOnce = (int)Math.Clamp(memory / (BytesPerCell * Shapes.Length(grid.Size)), 1, Math.Min(threads, grid.Count));
        (_data, _grid) = (data, grid);
        _options = options with { Threads = threads / AtOnce, Weights = weights, SparseWeights = null };
    }

    /// <summary>The number of blocks that the threads and the memory allow at a time.</summary>
    public int AtOnce { get; }

    public DenseTensor? Weights => _options.Weights;

    /// <summary>The data in a box, with NaN where the weight is zero. A bad entry is named by its place in the whole.</summary>
    public DenseTensor Read(Box box)
    {
        var data = Cut(_data, box);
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
        var record = Describe(Cut(new ArrayBoxes(data.Storage, box.Size), owned).Storage);
        double[] seen = Array.FindAll(data.Storage, value => !double.IsNaN(value));

        // Too few entries for even a rank-one model tell a level and nothing of its error. Background needs no model.
        bool isScarce = seen.Length < Math.Min(box.Size.Sum(), box.Length);
        if (isScarce || !seen.AsSpan().ContainsAnyExcept(seen[0]))
        {
            double level = seen.Length == 0 ? double.NaN : isScarce ? TensorPrimitives.Average<double>(seen) : seen[0];
            return new FittedBlock(record, Filled(box, level), Filled(box, isScarce ? double.NaN : 0));
        }

        using var run = new FitRun(box.Size, OptionsFor(box), null, cancellation);
        return AsImage(run, data, seen, record, block) ?? BlockEstimate.Of(run.Fit(data)).Finish(record, unit: 1);
    }

    private static DenseTensor Cut(IBoxSource source, Box box)
    {
        double[] values = GC.AllocateUninitializedArray<double>(box.Length);
        source.Read(box, values);
        return new DenseTensor(values, box.Size);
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

    private DenseTensor? WeightsIn(Box box) =>
        _options.Weights is { } weights ? Cut(new ArrayBoxes(weights.Storage, _data.Shape), box) : null;

    private TuckerOptions OptionsFor(Box box) => _options with
    {
        Weights = WeightsIn(box),
        Rank = _options.Rank is { } rank ? [.. box.Size.Select((size, n) => Math.Min(size, rank[n % rank.Count]))] : null,
    };

    private FittedBlock? AsImage(FitRun run, DenseTensor data, double[] seen, BlockRecord record, int block)
    {
        if (!_isOrdered.Contains(true) || TestEntries.CountFor(seen.Length) < TestEntries.Fewest)
        {
            return null;
        }

        double unit = Math.Abs(TensorPrimitives.MaxMagnitude<double>(seen));
        double[] scaled = new double[data.Length];
        TensorPrimitives.Divide(data.Values, unit, scaled);
        var test = new TestEntries(scaled, seen.Length, unchecked(_options.Seed + block));
        return new ImageFit(run, [.. data.Shape], _isOrdered).Fit(scaled, test)?.Finish(record, unit);
    }

    /// <summary>
    /// The modes along which a block may be treated as an image. There are none in the paper's protocol, which is a given size
    /// without smoothing, and none if an option asks for a model that such a fit is not.
    /// </summary>
    private static bool[] OrderedModes(BlockGrid grid, TuckerOptions options)
    {
        bool isPlain = options is
        {
            Noise: NoiseModel.Gaussian, Method: CompletionMethod.Separable, Start: FactorStart.Svd,
            Weights: null, SparseWeights: null, Rank: null, UncompressedModes: null or [],
        };
        bool isEvery = options.Smoothing.IsAuto || (grid.IsAutomatic && options.Smoothing.Modes.Count == 0);
        return [.. grid.Size.Select((size, n) =>
            isPlain && size is > 3 and <= ImageFit.LongestMode && (isEvery || options.Smoothing.Modes.Contains(n)))];
    }
}
