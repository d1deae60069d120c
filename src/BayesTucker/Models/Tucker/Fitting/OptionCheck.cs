using BayesTucker.Constraints;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Search;
using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Fitting;

/// <summary>Checks a caller's options against a shape, and turns them into the inference's settings.</summary>
internal static class OptionCheck
{
    /// <summary>A sweep costs the square of a mode's rank for each entry, and more than this takes hours on real data.</summary>
    private const int DefaultMaxRank = 100;

    /// <summary>The same limit on the size of the core.</summary>
    private const double DefaultCoreLimit = 2e6;

    /// <summary>NumPy's own limit. Even a core of rank 2 has 2³² entries there.</summary>
    private const int MostModes = 32;

    /// <summary>A third difference needs four indices.</summary>
    private const int ShortestSmooth = 4;

    /// <summary>The product of several fixed factors' units, squared, must stay a finite number.</summary>
    private const double LargestUnit = 1e30;

    /// <summary>An uncompressed mode keeps about eight square matrices of its size.</summary>
    private const double BytesPerSquare = 8 * sizeof(double);

    /// <summary>Checks what depends only on the number of modes.</summary>
    public static void Check(this TuckerOptions options, int order)
    {
        Require(order <= MostModes, $"The tensor has {order} modes, and the limit is {MostModes}.");
        CheckNumbers(options);
        CheckEnums(options);
        CheckSigns(options);
        CheckFamilies(options);
        foreach (int mode in options.Smoothing.Modes.Concat(options.UncompressedModes ?? []).Append(options.Standardize ?? 0))
        {
            Require(mode >= 0 && mode < order, $"There is no mode {mode}. The modes are 0 to {order - 1}.");
        }
    }

    public static FitSettings Resolve(this TuckerOptions options, int[] shape)
    {
        options.Check(shape.Length);
        options.CheckLimits(shape);
        Require(
            options.Auto || options.Angles is null or [],
            $"--angle (TuckerOptions.Angles) needs --auto, since a direction has two coordinates and one model holds only one.");
        Require(
            (options.FixedFactors?.Count ?? shape.Length) == shape.Length,
            $"There are {options.FixedFactors?.Count} fixed factors for {shape.Length} modes.",
            "Give one per mode, with null for each that is learnt.");
        var settings = new FitSettings(
            options,
            [.. shape.Select((_, n) => ResolveMode(options, shape, n))],
            CoreLimit: options.MaxRank is null ? DefaultCoreLimit : Array.MaxLength,
            MemoryLimit(options));
        return options.WarmStart is { } model
            ? settings with { StartingPoint = WarmStart(model, settings.Modes, shape) }
            : settings;
    }

    private static double MemoryLimit(TuckerOptions options) =>
        options.MemoryLimit ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private static void CheckNumbers(TuckerOptions options)
    {
        Require(
            options.Tolerance is null or (>= 0 and < double.PositiveInfinity),
            $"The tolerance is {options.Tolerance}. It must be zero or more.");
        Require(options.MaxIterations >= 1, $"The iteration cap is {options.MaxIterations}. It must be at least 1.");
        Require(
            options.Threads is null or (>= 1 and <= 1024),
            $"The number of threads is {options.Threads}. It must be from 1 to 1024.");
        Require(options.MemoryLimit is null or > 0, $"The memory limit is {options.MemoryLimit} bytes. It must be above zero.");
        Require(options.Backend is not null && options.Smoothing is not null, $"The back end and the smoothing cannot be null.");
        Require(
            options.Weights is null || options.SparseWeights is null, $"There are both dense and sparse weights. Give one kind.");
        CheckHyperprior(options.NoiseHyperprior, "noise");
        CheckHyperprior(options.CoreHyperprior, "core");
        CheckHyperprior(options.SparsityHyperprior, "sparsity");
    }

    private static void CheckEnums(TuckerOptions options)
    {
        Require(Enum.IsDefined(options.Prior), $"There is no prior {options.Prior}.");
        Require(Enum.IsDefined(options.Method), $"There is no method {options.Method}.");
        Require(Enum.IsDefined(options.LaplaceEstimate), $"There is no estimate {options.LaplaceEstimate}.");
        Require(Enum.IsDefined(options.Transform), $"There is no transform {options.Transform}.");
        Require(Enum.IsDefined(options.Start), $"There is no start {options.Start}.");
        Require((options.Noise & ~(NoiseModel.Slice | NoiseModel.Robust)) == 0, $"There is no noise model {options.Noise}.");
    }

    private static void CheckFamilies(TuckerOptions options)
    {
        if (options.Families is { } families)
        {
            Require(options.Auto, $"--family (TuckerOptions.Families) chooses among the models of --auto.", "Add that too.");
            Require(families is not [] && families.All(family => family is not null), $"The families cannot be empty or null.");
            string? twice = families.CountBy(family => family.Id).FirstOrDefault(id => id.Value > 1).Key;
            Require(twice is null, $"The family {twice} is given twice.");
        }
    }

    private static void CheckSigns(TuckerOptions options)
    {
        string? conflict = !options.NonNegative ? null
            : options is not { Center: false, Standardize: null, Transform: not ValueTransform.Log }
                ? "centring, standardising or a logarithm, which give the data both signs"
            : !options.Smoothing.Equals(Smoothing.None)
                ? "smoothing, which solves all rows together and cannot bound them one by one"
            : options.Method == CompletionMethod.Exact ? "the exact method, whose update of the core has no bounds"
            : options.Blocks is not null ? "blocks, which give no single core and factors"
            : options.FixedFactors?.Any(factor => factor?.Exists(entry => entry < 0) == true) == true
                ? "a fixed factor that has a negative entry"
            : null;
        Require(conflict is null, $"--non-negative (TuckerOptions.NonNegative) does not go with {conflict}. Leave one out.");
    }

    private static ModeSettings ResolveMode(TuckerOptions options, int[] shape, int n)
    {
        int? most = PerMode(options.MaxRank, n, shape.Length, "maximum rank");
        int? rank = PerMode(options.Rank, n, shape.Length, "rank");
        Require(most is null or >= 1, $"The maximum rank of mode {n} is {most}. It must be at least 1.");
        Require(rank is null or >= 0, $"The rank of mode {n} is {rank}. It must be at least 1, or 0 to have it found.");
        Require(
            !(rank > shape[n]),
            $"The fixed rank {rank} of mode {n} is above that mode's size, {shape[n]}. Lower it, or make it a maximum rank.");
        if (FixedFactor(options, shape, n) is { } factor)
        {
            return ResolveFixedMode(factor, rank, n);
        }

        bool isSmooth = shape[n] >= ShortestSmooth && (options.Smoothing.IsAuto || options.Smoothing.Modes.Contains(n));
        int limit = rank > 0 ? rank.Value : Math.Min(most ?? DefaultMaxRank, RankLimits.Natural(shape, n));
        return new ModeSettings(limit, IsRankFixed: rank > 0, isSmooth, FixedFactor: null);
    }

    private static ModeSettings ResolveFixedMode(MatrixView factor, int? rank, int n)
    {
        Require(
            rank is null or 0 || rank == factor.Columns,
            $"Mode {n} has a fixed factor of {factor.Columns} columns, but its rank is set to {rank}.");
        double[] units = ColumnUnits.Of(factor);
        int odd = Array.FindIndex(units, unit => unit is < 1 / LargestUnit or > LargestUnit);
        Require(odd < 0, $"Column {odd} of mode {n}'s fixed factor is too large or small. Scale it to between 1e-30 and 1e30.");
        var scaled = factor.ToMatrix().MapIndexed((_, r, value) => value / units[r]).ToView();
        return new ModeSettings(factor.Columns, IsRankFixed: true, IsSmooth: false, scaled, units);
    }

    private static MatrixView? FixedFactor(TuckerOptions options, int[] shape, int n)
    {
        var given = options.FixedFactors?[n];
        if (options.UncompressedModes?.Contains(n) == true)
        {
            Require(given is null, $"Mode {n} is uncompressed and has a fixed factor too. Choose one.");
            int size = shape[n];
            double bytes = BytesPerSquare * size * size, megabytes = bytes / 1e6;
            Require(
                bytes <= Math.Min(MemoryLimit(options), BytesPerSquare * Array.MaxLength),
                $"Leaving mode {n} of size {size} uncompressed needs about {megabytes:N0} MB of memory.",
                "That is over the limit.");
            given = Matrix<double>.Build.DenseIdentity(size);
        }

        if (given is null)
        {
            return null;
        }

        var factor = given.ToView();
        Require(
            factor.Rows == shape[n], $"The fixed factor of mode {n} has {factor.Rows} rows, but that mode has size {shape[n]}.");
        Require(
            factor.Columns >= 1 && factor.Columns <= shape[n],
            $"The fixed factor of mode {n} has {factor.Columns} columns. It needs from 1 to {shape[n]}.");
        int bad = Array.FindIndex(factor.Data, value => !double.IsFinite(value));
        Require(bad < 0, $"The fixed factor of mode {n} is not finite at ({bad / factor.Columns}, {bad % factor.Columns}).");
        Require(Array.Exists(factor.Data, value => value != 0), $"The fixed factor of mode {n} is all zeros.");
        return factor;
    }

    private static StartingPoint? WarmStart(TuckerModel model, ModeSettings[] modes, int[] shape)
    {
        Shapes.CheckSame(model.Sizes, shape, "warm start");
        using var workspace = model.NewWorkspace();
        var fitted = model.Fitted.Truncated(workspace, [.. model.Rank.Select((rank, n) => Math.Min(rank, modes[n].Limit))]);
        for (int n = 0; n < shape.Length; n++)
        {
            if (modes[n] is not { FixedFactor: { } given, Units: { } units })
            {
                continue;
            }

            bool isSameRank = model.Rank[n] == units.Length;
            fitted = isSameRank ? fitted.Rescaled(workspace, n, Array.ConvertAll(units, unit => 1 / unit)) : fitted;
            Require(
                isSameRank && given.Span.SequenceEqual(fitted.Modes[n].Mean.Span),
                $"Mode {n} has a fixed factor that differs from the warm start's. Use the model's own factor, or no warm start.");
        }

        return model.HasStructure ? StartingPoint.From(fitted, workspace) with { IsUnitKnown = false } : null;
    }

    private static int? PerMode(IReadOnlyList<int>? values, int mode, int order, string name)
    {
        Require(
            values is null || values.Count == 1 || values.Count == order,
            $"The {name} has {values?.Count} numbers. Give one, or one for each of the {order} modes.");
        return values?[values.Count == 1 ? 0 : mode];
    }

    private static void CheckHyperprior(GammaPrior prior, string name) => Require(
        prior is { Shape: > 0 and < double.PositiveInfinity, Rate: > 0 and < double.PositiveInfinity },
        $"The {name} hyperprior has shape {prior.Shape} and rate {prior.Rate}. Both must be finite and above zero.");

    private static void Require(bool holds, FormattableString message, string? advice = null)
    {
        if (!holds)
        {
            throw new ArgumentException($"{FormattableString.Invariant(message)} {advice}".TrimEnd());
        }
    }
}
