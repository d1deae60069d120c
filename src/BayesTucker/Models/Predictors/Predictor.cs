using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Predictors;

/// <summary>
/// The one path from any estimate to its fills, error bars and draws. A kind of estimate supplies only the moments and the draws
/// of some cells. Saturation, limits, observed entries and entries of zero weight are dealt with here, and so alike for all.
/// </summary>
internal abstract class Predictor(int[] shape)
{
    public int[] Shape => shape;

    public int? Threads { get; init; }

    /// <summary>The levels that no measurement passes.</summary>
    public Saturation Saturation { get; init; }

    /// <summary>What neither a measurement nor the signal passes.</summary>
    public ValueLimits Limits { get; init; } = ValueLimits.None;

    /// <summary>Zero at the entries that the fit gave no weight. They are filled like gaps.</summary>
    public IBoxSource? Weights { get; init; }

    private Cells Whole => new(Box.Whole(shape));

    /// <summary>Writes the mean and the standard deviation of a measurement or of the signal. Either may be left out.</summary>
    public void Write(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        WriteMoments(cells, Checked(uncertainty), mean, std, workspace);
        if (mean is not null && CounterGaps.Around(cells, Limits.Counters) is { } gaps)
        {
            double[] whole = gaps.Cells == cells ? mean : new double[gaps.Cells.Count];
            if (whole != mean)
            {
                WriteMoments(gaps.Cells, uncertainty, whole, null, workspace);
            }

            Array.Copy(gaps.Order(whole), mean, cells.Count);
        }

        Limit(cells, mean, uncertainty);
        if (std is not null && !Limits.IsUniform)
        {
            cells.ForEach((e, index) => std[e] = Limits.LimitStd(index, std[e]));
        }
    }

    /// <inheritdoc cref="Write"/>
    public (double[] Mean, double[] Std) Moments(Cells cells, Uncertainty uncertainty, Workspace workspace)
    {
        double[] mean = new double[cells.Count], std = new double[cells.Count];
        Write(cells, uncertainty, mean, std, workspace);
        return (mean, std);
    }

    /// <summary>An endless series of joint draws.</summary>
    public IEnumerable<double[]> Draws(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var gaps = CounterGaps.Around(cells, Limits.Counters);
        return Sample(gaps?.Cells ?? cells, seed, Checked(uncertainty), workspace)
            .Select(draw => Limit(cells, gaps?.Order(draw)[..cells.Count] ?? draw, uncertainty)!);
    }

    /// <summary>How far a prediction of a cell lies above its reading.</summary>
    public virtual double Error(ReadOnlySpan<int> index, double predicted, double reading) => predicted - reading;

    /// <summary>The draws of a measurement as standard normal scores, which keep only how the cells vary together.</summary>
    public virtual IEnumerable<double[]> Scores(Cells cells, int seed, Workspace workspace)
    {
        double[] mean = new double[cells.Count], std = new double[cells.Count];
        WriteMoments(cells, Uncertainty.Observation, mean, std, workspace);
        return Sample(cells, seed, Uncertainty.Observation, workspace).Select(draw => Standardise(draw, mean, std));
    }

    public virtual Quantiles Quantiles(Cells cells, Uncertainty uncertainty, Workspace workspace) =>
        new(cells.Count, MarginalOf(cells, Checked(uncertainty), workspace), values => Limit(cells, values, uncertainty));

    /// <summary>What a user of the quantiles should know of their shape.</summary>
    public virtual IEnumerable<FitWarning> QuantileWarnings(Uncertainty uncertainty) => Warning.Applying((
        uncertainty == Uncertainty.Observation,
        new(
            WarningCodes.GaussianQuantiles,
            "The quantiles are those of the model's own Gaussian, and were not learnt from held-out readings.",
            "For counts, zeros or skewed data, fit with --auto (TuckerOptions.Auto), and not in blocks.")));

    public PredictiveDistribution<DenseTensor> Distribution(Uncertainty uncertainty) =>
        Distribution(Whole, uncertainty, values => new DenseTensor(values, shape));

    public PredictiveDistribution<double[]> Distribution(IReadOnlyList<int[]> indices, Uncertainty uncertainty) =>
        Distribution(Listed(indices), uncertainty, values => values);

    public DenseTensor Reconstruct(DenseTensor? into = null) => Everywhere(Uncertainty.Signal, wantsStd: false, into);

    /// <summary>The signal's mean in a box.</summary>
    public DenseTensor Reconstruct(Box box)
    {
        var result = TensorAlgebra.Uninitialised(box.Size);
        using var workspace = new Workspace(Threads);
        Write(new(box), Uncertainty.Signal, result.Storage, null, workspace);
        return result;
    }

    public DenseTensor PredictStd(Uncertainty uncertainty) => Everywhere(uncertainty, wantsStd: true);

    public Prediction[] Predict(IReadOnlyList<int[]> indices, Uncertainty uncertainty)
    {
        using var workspace = new Workspace(Threads);
        var (means, stds) = Moments(Listed(indices), uncertainty, workspace);
        return [.. means.Zip(stds, (mean, std) => new Prediction(mean, std))];
    }

    public DenseTensor Fill(DenseTensor data) => Keeping(data)(Everywhere(Uncertainty.Observation, wantsStd: false));

    public DenseTensor Fill(SparseTensor data)
    {
        ArgumentNullException.ThrowIfNull(data);
        Shapes.CheckSame(data.Sizes, shape, "data");
        return Fill(data.ToDense());
    }

    public IEnumerable<DenseTensor> Draw(int count, int seed, Uncertainty uncertainty) =>
        Draw(Whole, count, seed, uncertainty).Select(draw => new DenseTensor(draw, shape));

    public double[][] Draw(IReadOnlyList<int[]> indices, int count, int seed, Uncertainty uncertainty) =>
        [.. Draw(Listed(indices), count, seed, uncertainty)];

    public IEnumerable<DenseTensor> Impute(DenseTensor data, int count, int seed, Uncertainty uncertainty) =>
        Draw(count, seed, uncertainty).Select(Keeping(data));

    /// <summary>Writes one member's part of the values or their standard deviations, a tile at a time.</summary>
    /// <param name="values">Gets the signal's mean, or the filled data if <paramref name="observed"/> is given.</param>
    /// <param name="std">Gets the standard deviation of a measurement.</param>
    /// <param name="observed">The data to fill.</param>
    /// <param name="tiles">This member's <see cref="Tiles"/>.</param>
    /// <param name="cancellation">Checked between tiles.</param>
    public void Stream(
        IBoxSink? values, IBoxSink? std, IBoxSource? observed, IEnumerable<Box> tiles, CancellationToken cancellation)
    {
        using var workspace = new Workspace(Threads);
        foreach (var box in tiles)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] tile = GC.AllocateUninitializedArray<double>(box.Length);
            if (values is not null)
            {
                Write(new(box), observed is null ? Uncertainty.Signal : Uncertainty.Observation, tile, null, workspace);
                values.Write(box, observed is null ? tile : Keep(observed.Read(box), box, tile));
            }

            if (std is not null)
            {
                Write(new(box), Uncertainty.Observation, null, tile, workspace);
                std.Write(box, tile);
            }
        }
    }

    /// <summary>Writes one member's part of a quantile of the measurements, a tile at a time.</summary>
    public void StreamQuantile(IBoxSink sink, double probability, IEnumerable<Box> tiles, CancellationToken cancellation)
    {
        foreach (var box in tiles)
        {
            cancellation.ThrowIfCancellationRequested();
            sink.Write(box, Distribution(new(box), Uncertainty.Observation, values => values).Quantile(probability));
        }
    }

    /// <summary>Boxes that together cover one member's part of the tensor: a few slices of a mode each.</summary>
    public virtual IEnumerable<Box> Tiles(int mode, Team team)
    {
        var (first, count) = EntryRedistribution.EvenRange(shape[mode], team.Member, team.Size);
        return Box.Tiles(shape, mode, first, count);
    }

    protected abstract void WriteMoments(
        Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace);

    protected abstract IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace);

    /// <summary>The cells' quantiles, which are Gaussian unless the estimate knows better.</summary>
    protected virtual Marginal MarginalOf(Cells cells, Uncertainty uncertainty, Workspace workspace)
    {
        double[] mean = new double[cells.Count], std = new double[cells.Count];
        WriteMoments(cells, uncertainty, mean, std, workspace);
        return (e, score) => mean[e] + (score * std[e]);
    }

    /// <summary>Turns a draw into its distances from the means, in standard deviations.</summary>
    protected static double[] Standardise(double[] draw, double[] mean, double[] std)
    {
        for (int e = 0; e < draw.Length; e++)
        {
            draw[e] = std[e] > 0 ? (draw[e] - mean[e]) / std[e] : 0;
        }

        return draw;
    }

    private static Uncertainty Checked(Uncertainty uncertainty) =>
        Enum.IsDefined(uncertainty) ? uncertainty : throw new ArgumentException($"There is no uncertainty {uncertainty}.");

    private Cells Listed(IReadOnlyList<int[]> indices) =>
        new(EntryList.Of(indices ?? throw new ArgumentNullException(nameof(indices)), shape));

    private double[]? Limit(Cells cells, double[]? values, Uncertainty uncertainty)
    {
        (uncertainty == Uncertainty.Observation ? Saturation : default).Limit(values);
        if (Limits.IsUniform)
        {
            new Saturation(Limits.IsNeverNegative ? 0 : null, null).Limit(values);
        }
        else if (values is not null)
        {
            cells.ForEach((e, index) => values[e] = Limits.Limit(index, values[e]));
        }

        return values;
    }

    private PredictiveDistribution<T> Distribution<T>(Cells cells, Uncertainty uncertainty, Func<double[], T> wrap)
    {
        return new(new(Find), QuantileWarnings(Checked(uncertainty)), wrap);

        Quantiles Find()
        {
            using var workspace = new Workspace(Threads);
            return Quantiles(cells, uncertainty, workspace);
        }
    }

    private DenseTensor Everywhere(Uncertainty uncertainty, bool wantsStd, DenseTensor? into = null)
    {
        var result = into ?? TensorAlgebra.Uninitialised(shape);
        using var workspace = new Workspace(Threads);
        Write(Whole, uncertainty, wantsStd ? null : result.Storage, wantsStd ? result.Storage : null, workspace);
        return result;
    }

    private IEnumerable<double[]> Draw(Cells cells, int count, int seed, Uncertainty uncertainty)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return Series();

        IEnumerable<double[]> Series()
        {
            using var workspace = new Workspace(Threads);
            foreach (double[] draw in Draws(cells, seed, uncertainty, workspace).Take(count))
            {
                yield return draw;
            }
        }
    }

    /// <summary>Checks the data, and gives the function that writes its observed entries over a tensor.</summary>
    private Func<DenseTensor, DenseTensor> Keeping(DenseTensor data)
    {
        ArgumentNullException.ThrowIfNull(data);
        Shapes.CheckSame(data.View.Shape, shape, "data");
        return tensor => new DenseTensor(Keep(data.Storage, Box.Whole(shape), tensor.Storage), shape);
    }

    /// <summary>Writes the observed entries of a box over its predictions, but for those of zero weight.</summary>
    private double[] Keep(double[] observed, Box box, double[] predicted)
    {
        observed = Weights is null
            ? observed : [.. observed.Zip(Weights.Read(box), (value, weight) => weight > 0 ? value : double.NaN)];
        ObservedEntries.CopyTo(observed, predicted);
        return predicted;
    }
}
