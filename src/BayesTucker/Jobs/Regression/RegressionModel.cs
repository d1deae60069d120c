using BayesTucker.Datasets;
using BayesTucker.Regression;
using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>
/// Predicts quantities and classes from a sample's measurements, as learnt by <see cref="Tucker.Regress"/> from standards: the
/// samples in which they are known. It is immutable and safe to share between threads.
/// </summary>
/// <example><code>
/// var standards = DenseTensor.FromFunction([12, 20, 8], i => (i[0] * Math.Sin(i[1] + i[2])) + Math.Cos(i[1] - i[2]));
/// var known = new KnownValues().WithQuantity("dose", Enumerable.Range(0, 12).Select(i => 5.0 * i));
/// RegressionModel regression = Tucker.Regress(standards, known);
///
/// var sample = DenseTensor.FromFunction([20, 8], i => (2.5 * Math.Sin(i[0] + i[1])) + Math.Cos(i[0] - i[1]));
/// Console.WriteLine(regression.Predict(sample).Samples[0].Quantities["dose"].Value);
/// </code></example>
public sealed class RegressionModel
{
    internal RegressionModel(ScoreRules rules, Margins margins, SamplePrediction[] samples)
    {
        (Rules, Margins) = (rules, margins);

        // The Tucker model's doubts about its own error bars do not touch the intervals, which come from cross-validation.
        FitWarning[] warnings =
        [
            .. rules.Model.WarningDetails.Where(warning => warning.Code is WarningCodes.NotConverged or WarningCodes.UnevenUnits),
            .. RegressionWarnings.OfStandards(margins.Targets, Array.FindAll(samples, sample => sample.IsStandard)),
        ];
        Result = new RegressionResult(margins.Targets, samples) { Inherited = warnings };
    }

    /// <summary>The Tucker model of the standards, which gives any sample its scores.</summary>
    public TuckerModel Model => Rules.Model;

    /// <summary>
    /// The predictions for the samples that it was made from. Those of the standards are cross-validated, and so are the errors.
    /// </summary>
    public RegressionResult Result { get; }

    /// <summary>The number of scores on which each quantity and each set of classes rests, by its name.</summary>
    public IReadOnlyDictionary<string, int> Components => Margins.Targets.Names()
        .Zip([.. Rules.Quantities.Select(rule => rule.Axes.Count), .. Rules.Classes.Select(rule => rule.Axes.Count)])
        .ToDictionary();

    internal ScoreRules Rules { get; }

    internal Margins Margins { get; }

    /// <summary>Predicts new samples.</summary>
    /// <param name="samples">One sample, or a stack of them along the first mode. NaN marks a gap.</param>
    /// <param name="known">What is known about them, which tests the predictions and does not change them.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">
    /// The samples have another shape, an infinite entry or no readings, or the known values are of something else.
    /// </exception>
    public RegressionResult Predict(TensorSource samples, KnownValues? known = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(samples);
        int[] shape = Model.Sizes[1..];
        if (!samples.Shape.SequenceEqual(shape) && !samples.Shape.Skip(1).SequenceEqual(shape))
        {
            throw new ArgumentException(
                $"The new samples have the shape {Shapes.Describe([.. samples.Shape])}, but each standard has "
                + $"{Shapes.Describe(shape)}. Measure them on the same grid, and repeat any --select or --exclude.");
        }

        var data = samples.ToDense();
        InputCheck.RefuseInfinity(data.Values, position => Shapes.IndexAt(position, data.View.Shape));
        var stack = new DenseTensor(data.Storage, [data.Length / Shapes.Length(shape), .. shape]);
        known ??= new KnownValues();
        RegressionCheck.CheckNames(known, Margins.Targets);
        RegressionCheck.CheckLengths(known, stack.Shape[0]);
        SamplePrediction[] found =
            [.. Rules.Assess(stack, cancellation).Select((one, i) => Margins.Finish(one, known, i, isStandard: false))];
        return new RegressionResult(Margins.Targets, found) { Inherited = Result.Inherited };
    }

    /// <summary>What it predicts, and from how many standards.</summary>
    public override string ToString() =>
        $"regression of {string.Join(", ", Margins.Targets.Names())} on {Model.Shape[0]} standards of "
        + Shapes.Describe(Model.Sizes.AsSpan(1));
}
