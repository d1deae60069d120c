using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Monitoring;
using BayesTucker.Observations;
using BayesTucker.Posteriors;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker.NewSamples;

/// <summary>What a Tucker model makes of new slices. <see cref="Projection"/> documents the parts.</summary>
internal sealed record ProjectedSlices(TuckerModel Model, double[] ScoreDistance, NoveltyAlarm Alarm);

/// <summary>
/// A fit's update of one factor, for new rows alone. Their prior is the second moment of the fitted rows, which stands for a new
/// slice whether the factor was free, smooth or fixed. Learnt noise alternates with the rows until it settles.
/// </summary>
internal sealed class Projector
{
    /// <summary>A new slice may hold outliers that the fit never saw, so its tails are kept heavy.</summary>
    private const double MostFreedom = 2 * TailFit.LeastFreedom;

    /// <summary>The noise has settled when the weights change by less than this share of their sum.</summary>
    private const double Settled = 1e-4;

    /// <summary>A guard against weights that never settle.</summary>
    private const int MostRounds = 50;

    private readonly TuckerOptions _options;
    private readonly Workspace _workspace;
    private readonly EntryObservations _data;
    private readonly EntryList _entries;
    private readonly int _mode;

    /// <summary>The posterior of the new slices, in which <see cref="_rows"/> is filled in place.</summary>
    private readonly Fitted _fitted, _old;
    private readonly FittedMode _rows;
    private readonly MatrixView _prior, _extra;
    private readonly EntryWeights _weights;

    /// <summary>For each entry: its slice, and its weight in a slice of typical noise.</summary>
    private readonly int[] _slice;
    private readonly double[] _known;

    /// <summary>For each slice, the variance of the fit per unit of weight.</summary>
    private readonly double[] _spread;

    private Projector(TuckerModel model, SparseTensor entries, int mode, Workspace workspace)
    {
        var old = _old = model.Fitted;
        var steps = old.Preparation == Preparation.None
            ? old.Preparation : old.Preparation.ForNewSlices(Dataset.Of(entries), mode);
        entries = steps.Apply(entries);
        int count = entries.Sizes[mode], rank = model.Rank[mode];
        (_options, _workspace, _mode, _slice) = (model.Options, workspace, mode, entries.IndexStorage[mode]);
        (_prior, _extra, _spread) = (Prior(old.Modes[mode]), Extra(old), new double[count]);
        _rows = old.Modes[mode] with
        {
            Mean = new MatrixView(count, rank),
            Covariance = new PerRowCovariance(new MatrixView(count, Shapes.Length([rank, rank]))),
            SlicePrecision = [.. Enumerable.Repeat(1 / Fitted.MeanVariance(old.Modes[mode]), count)],
            Smoothness = default,
            IsFixed = false,
        };
        _fitted = old.With(mode, _rows) with
        {
            Excluded = null,
            Preparation = steps,
            Diagnosis = Diagnosis.None,
            Record = TrackRecord.None,
        };
        _data = new EntryObservations(entries, isWeighted: true, Team.Alone, workspace);
        _entries = EntryList.Of(entries.IndexStorage, entries.Sizes);
        _known = [.. _slice.Select((_, e) => KnownWeight(e))];
        double freedom = Math.Min(old.NoiseFreedom, MostFreedom);
        _weights = new EntryWeights(_data, [.. _known], _options.Noise, [mode], freedom, workspace);
    }

    /// <summary>τ in the unit of the weights.</summary>
    private double NoisePrecision => _fitted.NoisePrecision * _weights.Unit;

    /// <summary>The observed entries of some new slices, with a mode of size 1 added to a single slice.</summary>
    public static SparseTensor Checked(SparseTensor slices, int[] shape, int mode)
    {
        ArgumentNullException.ThrowIfNull(slices);
        Shapes.CheckMode(mode, shape.Length);
        var entries = ObservedEntries.Of(slices);
        if (entries.Order == shape.Length - 1)
        {
            var (sizes, indices) = (entries.Sizes, entries.IndexStorage);
            entries = new SparseTensor(
                [.. sizes[..mode], 1, .. sizes[mode..]],
                [.. indices[..mode], new int[entries.Count], .. indices[mode..]], entries.Storage);
        }

        if (entries.Order != shape.Length || shape.Where((size, n) => n != mode && size != entries.Sizes[n]).Any())
        {
            throw new ArgumentException(
                $"The new slices are {Shapes.Describe(slices.Sizes)} and the model is {Shapes.Describe(shape)}. " +
                $"They may differ only in mode {mode}.");
        }

        InputCheck.RefuseInfinity(entries.Values, entries.IndexOf);
        InputCheck.RefuseEmpty(entries.Count, entries.Sizes);
        return entries;
    }

    /// <summary>Projects observed entries that have the model's shape but in one mode.</summary>
    public static ProjectedSlices Project(TuckerModel model, SparseTensor entries, int mode, CancellationToken cancellation)
    {
        using var workspace = model.NewWorkspace();
        return model.HasStructure
            ? new Projector(model, entries, mode, workspace).Run(cancellation)
            : throw new ArgumentException("The model found no structure, so there is nothing to project on.");
    }

    private ProjectedSlices Run(CancellationToken cancellation)
    {
        double[] squares;
        int round = 0;
        do
        {
            cancellation.ThrowIfCancellationRequested();
            UpdateRows();
            double[] means = _fitted.MeanAt(_workspace, _entries);
            squares = [.. means.Select((mean, e) => Math.Pow((_data.Entries.Storage[e] - mean) / _fitted.Scale, 2))];
        }
        while (_options.Noise != NoiseModel.Gaussian && ++round < MostRounds && UpdateNoise(squares) > Settled);

        Elementwise.Multiply(_weights.SlicePrecision[_mode], _rows.SlicePrecision);
        return Finish(squares);
    }

    private double KnownWeight(int entry) =>
        _fitted.Modes.Select((other, n) => other.SlicePrecision[_entries.Indices[n][entry]]).Aggregate((a, b) => a * b);

    /// <summary>Σ weightᵢ E[uᵢuᵢᵀ] / Σ weightᵢ, and the same for the means alone.</summary>
    private (MatrixView Second, MatrixView OfMeans) Moments(FittedMode mode, double[] weights)
    {
        double total = weights.Sum();
        double[] shares = Array.ConvertAll(weights, weight => weight / total);
        var ofMeans = new MatrixView(mode.Mean.Columns, mode.Mean.Columns);
        _workspace.AddCongruence(mode.Mean.T, shares, ofMeans);
        var second = ofMeans.Copy();
        mode.Covariance.AddSum(_workspace, shares, second);
        return (second, ofMeans);
    }

    /// <summary>The rows' second moment may be singular, as a fixed factor's can be.</summary>
    private MatrixView Prior(FittedMode mode) =>
        JitteredCholesky.InvertGram(_workspace, Moments(mode, Elementwise.Ones(mode.Mean.Rows)).Second);

    /// <summary>
    /// E[vvᵀ] − v̄v̄ᵀ for an average cell: what the doubt about the core and the other factors adds to a design.
    /// </summary>
    private MatrixView Extra(Fitted fitted)
    {
        using var scope = _workspace.Scope();
        var moments = Array.ConvertAll(fitted.Modes, other => Moments(other, other.SlicePrecision));
        MatrixView[] second = [.. moments.Select(pair => pair.Second)], ofMeans = [.. moments.Select(pair => pair.OfMeans)];
        var core = fitted.UnitCore(_workspace);
        var extra = _workspace.Contract(_workspace.Multiply(core, second, _mode), core, _mode).Copy();
        Elementwise.AddScaled(-1, _workspace.Contract(_workspace.Multiply(core, ofMeans, _mode), core, _mode).Span, extra.Span);
        fitted.CoreCovariance.AddGram(_workspace, second, _mode, extra);
        return extra;
    }

    private void UpdateRows()
    {
        using var scope = _workspace.Scope();
        var equations = _data.RowEquations(_mode, _fitted.UnitCore(_workspace), _fitted.Means);
        double[] coverage = BySlice(e => _weights.Values[e]);
        var covariances = _rows.Covariance.Coefficients;
        new RowSystem(equations, default, _extra, coverage, NoisePrecision).Solve(_workspace, _prior, _rows.Mean, covariances);
        Elementwise.Scale(_data.Scale / _fitted.Scale, _rows.Mean.Span);
        for (int i = 0; i < _spread.Length; i++)
        {
            // τ Σ w Var x is the number of scores that the data decides, plus the part of the rest of the model.
            double decided = Math.Max(_prior.Rows - Elementwise.Dot(_prior.Span, covariances.Row(i)), 0);
            _spread[i] = (decided / (NoisePrecision * coverage[i])) + Math.Max(Quadratic(_extra, i), 0);
        }
    }

    /// <summary>Updates the weights, and returns their relative change.</summary>
    private double UpdateNoise(double[] squares)
    {
        double[] before = [.. _weights.Values];
        _weights.Update([.. squares.Select((square, e) => NoisePrecision * (square + _spread[_slice[e]]))]);
        return before.Zip(_weights.Values, (a, b) => Math.Abs(a - b)).Sum() / _weights.Values.Sum();
    }

    /// <summary>The misfit plus the prior's term is yᵀ Cov(y)⁻¹ y, whose mean is the number of entries.</summary>
    private ProjectedSlices Finish(double[] squares)
    {
        double precision = _fitted.NoisePrecision / _fitted.NoiseInflation;
        double[] byEntry = [.. squares.Select((square, e) => precision * _known[e] * square)];
        double[] misfit = BySlice(e => byEntry[e]), counts = BySlice(_ => 1);
        double[] size = [.. misfit.Select((_, i) => Math.Max(Quadratic(_prior, i), 0))];
        if (!double.IsFinite(misfit.Sum() + size.Sum()))
        {
            throw new ArgumentException("The new slices are too large beside the fitted data. Give them in the same unit.");
        }

        double[] weights = _weights.Values;
        double energy = weights.Select((weight, e) => weight * Math.Pow(_data.Entries.Storage[e] / _fitted.Scale, 2)).Sum();
        double explained = energy > 0 ? Math.Clamp(1 - (Elementwise.Dot(weights, squares) / energy), 0, 1) : 0;
        var summary = _fitted.Summary with { ObservedCount = _slice.Length, ExplainedShare = explained };
        return new ProjectedSlices(
            new TuckerModel(_fitted with { Summary = summary, Unfilled = null }, _options.WithoutLimits()),
            Array.ConvertAll(size, square => Math.Sqrt(square / _prior.Rows)),
            new NoveltyAlarm(
                _old, new SparseTensor(_fitted.Shape, _entries.Indices, byEntry), _mode,
                [.. misfit.Select((sum, i) => Math.Sqrt((sum + size[i]) / counts[i]))]));
    }

    private double Quadratic(MatrixView matrix, int row) =>
        Enumerable.Range(0, matrix.Rows).Sum(r => _rows.Mean[row, r] * Elementwise.Dot(matrix.Row(r), _rows.Mean.Row(row)));

    private double[] BySlice(Func<int, double> term)
    {
        double[] sums = new double[_rows.Mean.Rows];
        for (int e = 0; e < _slice.Length; e++)
        {
            sums[_slice[e]] += term(e);
        }

        return sums;
    }
}
