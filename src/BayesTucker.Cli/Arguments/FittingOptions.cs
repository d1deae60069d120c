using System.CommandLine;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Arguments;

/// <summary>The options of every verb that fits a model. Each is declared here once, with what it sets.</summary>
internal sealed class FittingOptions
{
    private const NoiseModel BothNoises = NoiseModel.Slice | NoiseModel.Robust;

    private readonly List<(Option Option, bool NeedsData, Func<TuckerOptions, ParseResult, FitInput, TuckerOptions> Set)> _all =
        [];
    private readonly List<(string Title, int First)> _groups = [];
    private readonly FixedFactorOption _fixedFactors = new();
    private readonly ValueOption _weights;

    public FittingOptions()
    {
        _groups.Add(("The kind of fit", _all.Count));
        Add("--auto", "The best fill of real data: blend several models, and calibrate the error bars.",
            o => o with { Auto = true });
        Add("--family", "A[,B...]", $"The models that --auto may use, of {string.Join(", ", ModelFamilies.All)}. [default: all]",
            (o, it, line) => o with { Families = ModelFamilies.Named(it.Items(line)!) });
        Add("--block", "auto|B[,B...]", "Fit block by block, as suits images and volumes. A stopped run resumes.",
            (o, it, line) => o with { Blocks = new() { Size = it.Is(line, "auto") ? null : it.Integers(line, least: 1) } });
        Add("--overlap", "N[,N...]", "The indices that neighbouring blocks share. [default: 0 for a given size]",
            (o, it, line) => o.Blocks is { } blocks
                ? o with { Blocks = blocks with { Overlap = it.Integers(line, least: 0) } }
                : throw new ArgumentException("--overlap needs --block."));
        _groups.Add(("The model", _all.Count));
        Add("--max-rank", "R[,R...]", "The largest rank to try, for all modes or for each.",
            (o, it, line) => o with { MaxRank = it.Integers(line, least: 1) });
        Add("--rank", "R[,R...]", "A rank to keep. A 0 leaves that mode's rank to be found.",
            (o, it, line) => o with { Rank = it.Integers(line, least: 0) });
        Add("--smooth", "auto|none|MODE[,MODE...]", "Ordered modes, such as time, whose factors may be smooth.",
            (o, it, line, input) => o with
            {
                Smoothing = it.Is(line, "none") ? Smoothing.None
                    : it.Is(line, "auto") ? Smoothing.Auto
                    : Smoothing.Along(input.Data.Modes.Find(it, line)!),
            });
        Add("--noise", "gaussian|slice|robust|slice,robust", "One noise level, a level per slice, or heavy tails for outliers.",
            (o, it, line) => o with
            {
                Noise = it.Is(line, "robust,slice") ? BothNoises
                    : it.Choice(line, NoiseModel.Gaussian, NoiseModel.Slice, NoiseModel.Robust, BothNoises)!.Value,
            });
        Add("--center", "Take out the mean and an offset for each slice first, as suits ratings.", o => o with { Center = true });
        Add("--standardize", "MODE", "Give the slices of this mode the same mean and spread, if they are in different units.",
            (o, it, line, input) => o with { Standardize = input.Data.Modes.Find(it.Text(line)!, it.Name) });
        Add("--transform", "none|sqrt|log", "Fit the square roots or the logarithms, as suits counts and concentrations.",
            (o, it, line) =>
                o with { Transform = it.Choice(line, ValueTransform.None, ValueTransform.Sqrt, ValueTransform.Log)!.Value });
        Add("--non-negative", "Keep the core and the factors at or above zero.", o => o with { NonNegative = true });
        Add("--no-saturation", "Let filled values pass a level at which the data piles up.", o => o with { Saturate = false });
        _weights = Add("--weights", "FILE", "Each entry's relative precision. A zero makes it missing.", WithWeights);
        Add("--uncompressed", "MODE[,MODE...]", "Modes that keep their full size in the core.",
            (o, it, line, input) => o with { UncompressedModes = input.Data.Modes.Find(it, line) });
        _all.Add((_fixedFactors, true,
            (o, line, input) => o with { FixedFactors = _fixedFactors.Read(line, input.Data, input.Cancellation) }));
        WarmStart = Add("--warm-start", "MODEL", "Start from a saved model of the same shape.", WithWarmStart);
        _groups.Add(("The search", _all.Count));
        Add("--prior", "student|laplace", "The prior that finds the rank. [default: student]",
            (o, it, line) => o with { Prior = it.Choice(line, SparsityPrior.StudentT, SparsityPrior.Laplace)!.Value });
        Add("--gig", "mean|mode", "The Laplace prior's estimate of each precision. [default: mean]",
            (o, it, line) => o with { LaplaceEstimate = it.Choice(line, LaplaceEstimate.Mean, LaplaceEstimate.Mode)!.Value });
        Add("--method", "separable|exact", "How a fit with gaps takes its expectations. [default: separable]",
            (o, it, line) => o with { Method = it.Choice(line, CompletionMethod.Separable, CompletionMethod.Exact)!.Value });
        Add("--start", "svd|random", "Where the factors start. [default: svd]",
            (o, it, line) => o with { Start = it.Choice(line, FactorStart.Svd, FactorStart.Random)!.Value });
        Add("--tolerance", "X", "Stop when the bound changes by less than this per observed entry.",
            (o, it, line) =>
                o with { Tolerance = it.Number(line, "a finite number of at least 0", x => x is >= 0 and <= double.MaxValue) });
        Add("--max-iterations", "N", $"The most sweeps. [default: {new TuckerOptions().MaxIterations}]",
            (o, it, line) => o with { MaxIterations = it.Integer(line, least: 1)!.Value });
        Add("--seed", "N", "Fixes every random choice. [default: 0]",
            (o, it, line) => o with { Seed = it.Integer(line, least: 0)!.Value });
        _groups.Add(("The machine", _all.Count));
        Add(ValueOption.Threads(), (o, it, line) => o with { Threads = it.Integer(line, least: 1) });
        Add("--backend", "managed|native|mathnet|PATH", "Where the linear algebra runs. [default: managed]",
            (o, it, line) => o with { Backend = Backend(it, line) });
    }

    public ValueOption WarmStart { get; }

    public OptionGroup[] Groups => [.. _groups.Select((group, k) => new OptionGroup(
        group.Title,
        _all[group.First..(k + 1 < _groups.Count ? _groups[k + 1].First : _all.Count)].Select(setting => setting.Option)))];

    /// <summary>The files that <see cref="Suited"/> opens, other than the warm start.</summary>
    public string?[] Sources(ParseResult line) => [_weights.Text(line), .. _fixedFactors.Paths(line)];

    /// <summary>The choices that can be checked before any file is read.</summary>
    public TuckerOptions From(ParseResult line) => Apply(new TuckerOptions(), line, null);

    /// <summary>Adds the choices that name a mode of the data or another file.</summary>
    public TuckerOptions Suited(TuckerOptions options, ParseResult line, FitInput input) =>
        Apply(options with { Threads = options.Threads ?? input.Threads }, line, input);

    private static TuckerOptions WithWeights(TuckerOptions options, ValueOption file, ParseResult line, FitInput input)
    {
        // A coordinate list of weights counts as the data's does and has its extent, whichever entries it lists.
        int[] whole = [.. input.Data.Modes.Zip(input.Data.Shape, (mode, size) => mode.Origin?.Size ?? size)];
        var layout = input.Data.Format switch
        {
            TensorFormat.Coordinates => new ReadOptions { Shape = whole, IndexBase = input.Data.IndexBase },
            TensorFormat.Matrix => new ReadOptions { Layout = TextLayout.Matrix },
            _ => new ReadOptions(),
        };
        if (input.Disk?.TryWeighBy(file.Text(line)!) == true)
        {
            return options;
        }

        var weights = TensorFile.Read(file.Text(line)!, layout, input.Cancellation);
        weights = whole.SequenceEqual(input.Data.Shape) ? weights : weights.CutLike(input.Data.Modes);
        input.Data.CheckMatches(weights, file.Name);
        return options with { Weights = weights.Dense, SparseWeights = weights.Sparse };
    }

    private static TuckerOptions WithWarmStart(TuckerOptions options, ValueOption file, ParseResult line, FitInput input)
    {
        var start = ModelFile.Load(file.Text(line)!, input.Cancellation);
        input.Data.CheckMatches(start.Description, file.Name);
        return options with { WarmStart = start.Model };
    }

    private static ComputeBackend Backend(ValueOption backend, ParseResult line) => backend.Text(line) switch
    {
        "managed" => ComputeBackend.Managed,
        "native" => ComputeBackend.Native(),
        "mathnet" => ComputeBackend.MathNet,
        { } path when path.AsSpan().ContainsAny("./\\") => ComputeBackend.Native(path),
        _ => throw backend.Needs(line, "managed, native, mathnet or the path of a BLAS library"),
    };

    private TuckerOptions Apply(TuckerOptions options, ParseResult line, FitInput? input) => _all
        .Where(setting => setting.NeedsData == input is not null && line.GetResult(setting.Option) is { Implicit: false })
        .Aggregate(options, (sofar, setting) => setting.Set(sofar, line, input!));

    private void Add(string name, string help, Func<TuckerOptions, TuckerOptions> set) =>
        _all.Add((new Flag(name, help), false, (options, _, _) => set(options)));

    private void Add(string name, string value, string help, Func<TuckerOptions, ValueOption, ParseResult, TuckerOptions> set) =>
        Add(new ValueOption(name, value, help), set);

    private void Add(ValueOption option, Func<TuckerOptions, ValueOption, ParseResult, TuckerOptions> set) =>
        _all.Add((option, false, (options, line, _) => set(options, option, line)));

    private ValueOption Add(
        string name, string value, string help, Func<TuckerOptions, ValueOption, ParseResult, FitInput, TuckerOptions> set)
    {
        var option = new ValueOption(name, value, help);
        _all.Add((option, true, (options, line, input) => set(options, option, line, input)));
        return option;
    }
}
