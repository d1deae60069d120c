using System.CommandLine;
using BayesTucker.IO;

namespace BayesTucker.Cli.Arguments;

/// <summary>The options of every verb that fits a model.</summary>
internal sealed class FittingOptions
{
    private const NoiseModel BothNoises = NoiseModel.Slice | NoiseModel.Robust;

    private static readonly TuckerOptions Defaults = new();

    private readonly ValueOption
        _maxRank = new("--max-rank", "R[,R...]", "The largest rank to try, for all modes or for each."),
        _rank = new("--rank", "R[,R...]", "A rank to keep. A 0 leaves that mode's rank to be found."),
        _smooth = new("--smooth", "auto|MODE[,MODE...]", "Ordered modes, such as time, whose factors may be smooth."),
        _noise = new(
            "--noise", "gaussian|slice|robust|slice,robust", "One noise level, a level per slice, or heavy tails for outliers."),
        _weights = new("--weights", "FILE", "Each entry's relative precision. A zero makes it missing."),
        _uncompressed = new("--uncompressed", "MODE[,MODE...]", "Modes that keep their full size in the core."),
        _prior = new("--prior", "student|laplace", "The prior that finds the rank. [default: student]"),
        _gig = new("--gig", "mean|mode", "The Laplace prior's estimate of each precision. [default: mean]"),
        _method = new("--method", "separable|exact", "How a fit with gaps takes its expectations. [default: separable]"),
        _start = new("--start", "svd|random", "Where the factors start. [default: svd]"),
        _tolerance = new("--tolerance", "X", "Stop when the bound changes by less than this per observed entry."),
        _maxIterations = new("--max-iterations", "N", $"The most sweeps. [default: {Defaults.MaxIterations}]"),
        _seed = new("--seed", "N", "Fixes every random choice. [default: 0]"),
        _threads = new("--threads", "N", "The number of threads. [default: one per processor]"),
        _backend = new("--backend", "managed|native|mathnet|PATH", "Where the linear algebra runs. [default: managed]");

    private readonly FixedFactorOption _fixedFactors = new();

    public ValueOption WarmStart { get; } = new("--warm-start", "MODEL", "Start from a saved model of the same shape.");

    public ValueOption Weights => _weights;

    public IEnumerable<Option> All => [.. ForHeldOut, _weights, WarmStart];

    /// <summary>
    /// Those that leave a test on hidden entries fair. A warm start may have seen them, and weights change what an error means.
    /// </summary>
    public IEnumerable<Option> ForHeldOut =>
    [
        _maxRank, _rank, _smooth, _noise, _uncompressed, _fixedFactors,
        _prior, _gig, _method, _start, _tolerance, _maxIterations, _seed, _threads, _backend,
    ];

    /// <summary>The files that <see cref="Suited"/> opens, other than the warm start.</summary>
    public string?[] Sources(ParseResult line) => [_weights.Text(line), .. _fixedFactors.Paths(line)];

    /// <summary>The choices that can be checked before any file is read.</summary>
    public TuckerOptions From(ParseResult line) => new()
    {
        MaxRank = _maxRank.Integers(line, least: 1),
        Rank = _rank.Integers(line, least: 0),
        Noise = _noise.Text(line) is "robust,slice" ? BothNoises
            : _noise.Choice(line, NoiseModel.Gaussian, NoiseModel.Slice, NoiseModel.Robust, BothNoises) ?? Defaults.Noise,
        Prior = _prior.Choice(line, SparsityPrior.StudentT, SparsityPrior.Laplace) ?? Defaults.Prior,
        LaplaceEstimate = _gig.Choice(line, LaplaceEstimate.Mean, LaplaceEstimate.Mode) ?? Defaults.LaplaceEstimate,
        Method = _method.Choice(line, CompletionMethod.Separable, CompletionMethod.Exact) ?? Defaults.Method,
        Start = _start.Choice(line, FactorStart.Svd, FactorStart.Random) ?? Defaults.Start,
        Tolerance = _tolerance.Number(line, "a finite number of at least 0", x => x >= 0 && double.IsFinite(x)),
        MaxIterations = _maxIterations.Integer(line, least: 1) ?? Defaults.MaxIterations,
        Seed = _seed.Integer(line, least: 0) ?? Defaults.Seed,
        Threads = _threads.Integer(line, least: 1),
        Backend = Backend(line),
    };

    /// <summary>Adds the choices that name a mode of the data or another file.</summary>
    public TuckerOptions Suited(
        TuckerOptions options, ParseResult line, TensorData data, CancellationToken cancellation, bool readsWeights = true)
    {
        var weights = readsWeights && _weights.Text(line) is { } path
            ? TensorFile.Read(path, LaidOutLike(data), cancellation)
            : null;
        var start = WarmStart.Text(line) is { } saved ? ModelFile.Load(saved, cancellation) : null;
        data.CheckMatches(weights, _weights.Name);
        data.CheckMatches(start?.Description, WarmStart.Name);
        return options with
        {
            Smoothing = _smooth.Text(line)?.ToLowerInvariant() switch
            {
                null or "none" => Smoothing.None,
                "auto" => Smoothing.Auto,
                _ => Smoothing.Along(data.Modes.Find(_smooth, line)!),
            },
            UncompressedModes = data.Modes.Find(_uncompressed, line),
            Weights = weights?.Dense,
            SparseWeights = weights?.Sparse,
            FixedFactors = _fixedFactors.Read(line, data, cancellation),
            WarmStart = start?.Model,
        };
    }

    /// <summary>A coordinate list of weights counts as the data's does and has its extent, whichever entries it lists.</summary>
    private static ReadOptions LaidOutLike(TensorData data) => data.Format switch
    {
        TensorFormat.Coordinates => new ReadOptions { Shape = data.Shape, IndexBase = data.IndexBase },
        TensorFormat.Matrix => new ReadOptions { Layout = TextLayout.Matrix },
        _ => new ReadOptions(),
    };

    private ComputeBackend Backend(ParseResult line) => _backend.Text(line) switch
    {
        null or "managed" => ComputeBackend.Managed,
        "native" => ComputeBackend.Native(),
        "mathnet" => ComputeBackend.MathNet,
        var path when path.AsSpan().ContainsAny("./\\") => ComputeBackend.Native(path),
        _ => throw _backend.Needs(line, "managed, native, mathnet or the path of a BLAS library"),
    };
}
