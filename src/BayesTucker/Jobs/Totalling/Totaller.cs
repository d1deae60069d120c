using BayesTucker.Auto;
using BayesTucker.Datasets;
using BayesTucker.Distributions;
using BayesTucker.Kernels;
using BayesTucker.Predictors;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker.Totalling;

/// <summary>Adds up readings and fills, and finds how far the gaps could move each total.</summary>
internal sealed class Totaller
{
    /// <summary>So many draws give a standard deviation to 5%, which is about as well as its calibration is known.</summary>
    private const int Draws = 200;

    private readonly ITensorEstimate _estimate;
    private readonly DenseTensor _data;
    private readonly TotalOptions _options;
    private readonly int[] _shape, _owners, _gaps;
    private readonly double[] _filled, _sums, _counts;

    public Totaller(ITensorEstimate estimate, DenseTensor data, Grouping grouping, TotalOptions options)
    {
        Shapes.CheckSame([.. grouping.DataShape], estimate.Predictor.Shape, "grouping's data");
        Shapes.CheckSame(data.View.Shape, estimate.Predictor.Shape, "data");
        InputCheck.RefuseInfinity(data.Values, cell => Shapes.IndexAt(cell, data.View.Shape));
        (_estimate, _options, _shape, _owners) = (estimate, options, [.. grouping.Shape], grouping.Owners());
        _filled = estimate.Fill(data).Storage;

        // A reading that the fit gave no weight is filled too, so it is a gap.
        _data = new([.. data.Storage.Zip(_filled, (value, fill) => value == fill ? value : double.NaN)], [.. data.Shape]);
        _gaps = [.. Enumerable.Range(0, _owners.Length).Where(cell => _owners[cell] >= 0 && double.IsNaN(_data.Storage[cell]))];
        (_sums, _counts) = (new double[Shapes.Length(_shape)], new double[Shapes.Length(_shape)]);
        foreach (int cell in Enumerable.Range(0, _owners.Length).Where(cell => _owners[cell] >= 0))
        {
            _sums[_owners[cell]] += _filled[cell];
            _counts[_owners[cell]]++;
        }
    }

    public Totals Run(CancellationToken cancellation)
    {
        var calibration = _gaps is [] ? null : Calibrate(cancellation);
        var (spreads, stds, lowest, highest) = _gaps is []
            ? (new SumSpread[_sums.Length], new double[_sums.Length], _sums, _sums)
            : Spread(cancellation);
        double[] scales = [.. stds.Select(_ => 1.0)], skews = Array.ConvertAll(spreads, spread => spread.Skew);
        foreach (int cell in _gaps.DistinctBy(cell => _owners[cell]))
        {
            scales[_owners[cell]] = calibration?.At(spreads[_owners[cell]], Shapes.IndexAt(cell, _data.View.Shape), cell) ?? 1;
        }

        double[] readings = Replacing(new double[_gaps.Length]), filled = OverGaps(Elementwise.Ones(_gaps.Length));
        var quantiles = new Quantiles(_sums.Length, Quantile, _ => { });
        return new Totals(
            Tensor(k => Stated(k, _sums[k])),
            Tensor(k => Stated(k, scales[k] * stds[k])),
            Tensor(k => filled[k] / _counts[k]),
            new(new(quantiles), Warnings(calibration), values => new DenseTensor(values, _shape)))
        {
            TestedSums = calibration?.Count ?? 0,
            IntervalScale = Math.Exp(scales.Where((_, k) => stds[k] > 0).DefaultIfEmpty(1).Average(scale => Math.Log(scale))),
        };

        double Quantile(int k, double score)
        {
            double sum = _sums[k] + (scales[k] * stds[k] * SumSpread.Quantile(skews[k], score));
            sum = filled[k] > 0 && spreads[k].IsWhole ? readings[k] + Math.Round(sum - readings[k]) : sum;
            return Stated(k, Math.Max(Math.Min(sum, highest[k]), lowest[k]));
        }
    }

    private SumCalibration? Calibrate(CancellationToken cancellation)
    {
        var blend = _estimate is TuckerModel model ? Blend.Untested(model) with { Given = model.Options }
            : (_estimate as TuckerBlend)?.Parts;
        if (blend is null || Array.TrueForAll(_data.Storage, double.IsNaN))
        {
            return null;
        }

        // Another seed hides other readings than those that chose the blend's weights.
        var options = blend.Given with { Threads = _options.Threads, Seed = unchecked(blend.Given.Seed + _options.Seed + 1) };
        var readings = Dataset.Of(SparseTensor.FromDense(_estimate.Screening.Clean(_data))) with { Cancellation = cancellation };
        return AutoFit.WithTrainingData(readings, options, null, data => SumCalibration.Learn(blend, data, _owners));
    }

    /// <summary>Each total's draws, their standard deviation, and the least and the most that its gaps can make it.</summary>
    private (SumSpread[] Spreads, double[] Stds, double[] Lowest, double[] Highest) Spread(CancellationToken cancellation)
    {
        using var workspace = new Workspace(_options.Threads) { Cancellation = cancellation };
        var predictor = _estimate.Predictor;
        IReadOnlyList<int[]> indices = Array.ConvertAll(_gaps, cell => Shapes.IndexAt(cell, predictor.Shape));
        var cells = new Cells(EntryList.Of(indices, predictor.Shape));
        double unit = ValueRange.Of(Dataset.Of(new DenseTensor(_filled, predictor.Shape))).Unit;
        var spreads = SumSpread.Of(
            predictor.Draws(cells, _options.Seed, Uncertainty.Observation, workspace).Take(Draws),
            Array.ConvertAll(_gaps, cell => _filled[cell]), Array.ConvertAll(_gaps, cell => _owners[cell]), _sums.Length, unit,
            cancellation);
        var extremes = predictor.Quantiles(cells, Uncertainty.Observation, workspace);
        return (
            spreads, Array.ConvertAll(spreads, spread => unit * Math.Sqrt(spread.Variance)),
            Replacing(extremes.At(-NormalScore.Furthest)), Replacing(extremes.At(NormalScore.Furthest)));
    }

    private IEnumerable<FitWarning> Warnings(SumCalibration? calibration)
    {
        long readings = _data.Storage.Count(value => !double.IsNaN(value));
        long kept = _estimate.Screening.BadReadings.Count(bad => !double.IsNaN(_data[[.. bad.Index]]));
        long fitted = ((_estimate as TuckerBlend)?.Model ?? _estimate as TuckerModel)?.ObservedCount ?? readings;
        var untested = new FitWarning(
            WarningCodes.UntestedTotals,
            _estimate is TuckerModel or TuckerBlend
                ? "There are too few readings to test the intervals of these totals on, so they may be far too narrow."
                : "A fit in blocks cannot be tested on sums, so the intervals of these totals may be far too narrow.");
        var other = new FitWarning(
            WarningCodes.OtherData,
            FormattableString.Invariant($"The data has {readings:N0} readings, but the model was fitted to {fitted:N0}."),
            "Read it with the options of the fit, such as its codes for a gap, or update the model first.");
        var counter = new FitWarning(
            WarningCodes.SummedCounter,
                "A channel never falls, as a meter's running total does, and its sum is not what was used.",
            "For that, subtract its filled value at the start of a period from that at the end.");
        return Warning.Applying(
                (readings - kept != fitted, other), (_gaps is not [] && calibration is null, untested),
                (_estimate.Predictor.Limits.Counters is not null, counter))
            .Concat(_estimate.WarningDetails.Where(warning => _gaps is not [] || warning.Code == WarningCodes.BadReadings));
    }

    /// <summary>Each total with other values in its gaps.</summary>
    private double[] Replacing(double[] values)
    {
        double[] sums = OverGaps(values);
        for (int cell = 0; cell < _owners.Length; cell++)
        {
            if (_owners[cell] >= 0 && !double.IsNaN(_data.Storage[cell]))
            {
                sums[_owners[cell]] += _data.Storage[cell];
            }
        }

        return sums;
    }

    /// <summary>Each total's sum of a value for each gap.</summary>
    private double[] OverGaps(double[] values)
    {
        double[] sums = new double[_sums.Length];
        for (int e = 0; e < _gaps.Length; e++)
        {
            sums[_owners[_gaps[e]]] += values[e];
        }

        return sums;
    }

    /// <summary>A figure of a sum as the caller wants it.</summary>
    private double Stated(int total, double figure) =>
        _counts[total] == 0 || double.IsNaN(_sums[total]) ? double.NaN : _options.Mean ? figure / _counts[total] : figure;

    private DenseTensor Tensor(Func<int, double> value) => new([.. Enumerable.Range(0, _sums.Length).Select(value)], _shape);
}
