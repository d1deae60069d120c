using BayesTucker.Monitoring;
using BayesTucker.NewSamples;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>What a model makes of slices that it has not seen. It is immutable.</summary>
public sealed class Projection
{
    /// <summary>The share of ordinary slices that raise an alarm, unless another is asked for.</summary>
    public const double UsualFalseAlarmRate = 0.01;

    private readonly Lazy<ScreenedSlices> _screened;
    private readonly Func<CancellationToken, ITensorEstimate> _calibrate;
    private readonly Lock _calibrating = new();
    private ITensorEstimate? _estimate;

    internal Projection(
        ProjectedSlices found, int mode, Func<ScreenedSlices> screened, Func<CancellationToken, ITensorEstimate> calibrate)
    {
        (Model, Mode, Distances, _screened, _calibrate) = (found.Model, mode, found.Alarm, new(screened), calibrate);
        ScoreDistance = Array.AsReadOnly(found.ScoreDistance);
    }

    /// <summary>
    /// The fill of the new slices, with its error bars. From <see cref="Tucker.Project"/> it is a blend that is weighed and
    /// calibrated, when it is first read, on entries of the new slices. From a model's own method it is <see cref="Model"/>.
    /// </summary>
    public ITensorEstimate Estimate => Calibrate(CancellationToken.None);

    /// <summary>
    /// The model with the new slices in place of the fitted ones. It gives their noise levels and outliers. Its error
    /// bars are the model's own, and its history and lower bound remain those of the fit.
    /// </summary>
    public TuckerModel Model { get; }

    /// <summary>The mode that the slices are new in.</summary>
    public int Mode { get; }

    /// <summary>A row for each new slice, comparable with the rows of the fitted factor.</summary>
    public Matrix<double> Scores => Model.Factors[Mode];

    /// <summary>The standard deviation of each score. <see cref="TuckerModel.FactorCovariance"/> has the covariances.</summary>
    public Matrix<double> ScoreStd => Model.FactorStd(Mode);

    /// <summary>
    /// How far each slice lies from what was expected, per observed entry and in units of a typical slice's distance.
    /// It is near 1 for a slice like the fitted ones, larger for one that holds something new, and NaN for an empty one.
    /// </summary>
    public IReadOnlyList<double> Novelty => field ??= [.. Judge().Slices.Select(
        slice => double.IsNaN(slice.Novelty) ? Distances.Novelty[slice.Slice] : slice.Novelty)];

    /// <summary>The bad readings among the new slices. <see cref="Tucker.Project"/> keeps them out of scores and fills.</summary>
    public Screening Screening => _screened.Value.Screening;

    /// <summary>
    /// The size of each slice's scores, in units of the fitted slices' scores. It is near 1 for a usual slice, and large for one
    /// that has the known components in unusual amounts.
    /// </summary>
    public IReadOnlyList<double> ScoreDistance { get; }

    /// <summary>
    /// True if the alarm's limit comes from the fitted slices. It is that of Gaussian noise alone for a model in format version
    /// 1, and for one of over a million cells without gaps.
    /// </summary>
    public bool IsLimitLearnt => Distances.IsLearnt;

    /// <summary>How far the slices lie from the Tucker model.</summary>
    internal NoveltyAlarm Distances { get; }

    /// <summary>Gives the <see cref="Estimate"/>, in a call that can be cancelled and then made again.</summary>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    public ITensorEstimate Calibrate(CancellationToken cancellation)
    {
        lock (_calibrating)
        {
            return _estimate ??= _calibrate(cancellation);
        }
    }

    /// <summary>For each new slice, the <see cref="Novelty"/> that an ordinary one with as many entries seldom passes.</summary>
    /// <param name="falseAlarmRate">The share of ordinary slices that pass it.</param>
    public IReadOnlyList<double> NoveltyLimits(double falseAlarmRate = UsualFalseAlarmRate) =>
        [.. Judge(falseAlarmRate).Slices.Select(slice => slice.Limit)];

    /// <summary>The slices that ring, each with its causes. <see cref="Judge"/> also says what could not be scored.</summary>
    /// <inheritdoc cref="NoveltyLimits"/>
    public IReadOnlyList<Alarm> Alarms(double falseAlarmRate = UsualFalseAlarmRate) => Judge(falseAlarmRate).Alarms;

    /// <summary>What the monitor makes of the new slices.</summary>
    /// <inheritdoc cref="NoveltyLimits"/>
    public Verdict Judge(double falseAlarmRate = UsualFalseAlarmRate)
    {
        var monitor = _screened.Value.Monitor;
        return (monitor with { ByModel = Compare }).Judge(falseAlarmRate);

        void Compare(MonitorFindings findings)
        {
            Distances.Report(findings, monitor.Slices, null);
            findings.Unscored.Clear();
        }
    }
}
