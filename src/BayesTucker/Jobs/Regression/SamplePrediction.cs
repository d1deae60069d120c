namespace BayesTucker;

/// <summary>What a regression says about one sample.</summary>
/// <param name="Quantities">The prediction of each quantity, by its name.</param>
/// <param name="Classes">The prediction of each set of classes, by its name.</param>
/// <param name="IsStandard">
/// True if the regression learnt from this sample. Its figures then come from the fit that left it out.
/// </param>
/// <param name="Novelty">The size of what the scores leave of the sample, over the largest that is usual for a standard.</param>
/// <param name="Distance">The size of its most extreme score, over the largest that is usual for a standard.</param>
/// <param name="Outside">The ways in which it lies outside the standards. If there are any, its predictions may be wrong.</param>
public sealed record SamplePrediction(
    IReadOnlyDictionary<string, QuantityPrediction> Quantities, IReadOnlyDictionary<string, ClassPrediction> Classes,
    bool IsStandard, double Novelty, double Distance, OutsideStandards Outside)
{
    private static readonly (OutsideStandards Flag, string Words)[] Wording =
    [
        (OutsideStandards.NewSignal, "new signal"),
        (OutsideStandards.ExtremeScores, "extreme scores"),
        (OutsideStandards.BeyondRange, "beyond the known range"),
        (OutsideStandards.NoReadings, "no readings"),
        (OutsideStandards.LargeGaps, "large gaps"),
    ];

    /// <summary>Each flag of <see cref="Outside"/> in a few words, such as "new signal".</summary>
    public IReadOnlyList<string> Reasons() => [.. Wording.Where(one => Outside.HasFlag(one.Flag)).Select(one => one.Words)];
}

/// <summary>A predicted quantity with its 95% interval, in the unit of the known values.</summary>
/// <param name="Value">The estimate. It is NaN for a sample with no readings.</param>
/// <param name="Low">The lower end of the interval.</param>
/// <param name="High">The upper end of the interval.</param>
/// <param name="Known">The value that was given for the sample, or NaN.</param>
public readonly record struct QuantityPrediction(double Value, double Low, double High, double Known);

/// <summary>A predicted class.</summary>
/// <param name="Label">The likeliest class. It is null for a sample with no readings.</param>
/// <param name="Probabilities">The probability of each class, if classes are as frequent as they are among the standards.</param>
/// <param name="Known">The class that was given for the sample, or null.</param>
public sealed record ClassPrediction(string? Label, IReadOnlyDictionary<string, double> Probabilities, string? Known)
{
    /// <summary>The probability of the likeliest class, or NaN if there is none.</summary>
    public double Probability => Label is null ? double.NaN : Probabilities[Label];
}
