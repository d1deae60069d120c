namespace BayesTucker;

/// <summary>The choices of <see cref="Tucker.Regress"/>. The defaults need no tuning.</summary>
public sealed record RegressionOptions
{
    /// <summary>The defaults.</summary>
    public RegressionOptions()
    {
    }

    /// <summary>A copy to change, which F# writes as <c>RegressionOptions(options, Folds = 4)</c>.</summary>
    /// <param name="original">The options to start from.</param>
#pragma warning disable CS8618 // Every field is copied.
    public RegressionOptions(RegressionOptions original) => RecordFields<RegressionOptions>.Copy(original, this);
#pragma warning restore CS8618

    /// <summary>
    /// The number of scores that a prediction rests on, as far as the standards have so many. Without it, cross-validation
    /// chooses the number.
    /// </summary>
    public int? Components { get; init; }

    /// <summary>
    /// The number of parts into which the standards are cut for cross-validation, each of which costs one more fit. Without it,
    /// there are 10 for up to 20 standards, and otherwise 5.
    /// </summary>
    public int? Folds { get; init; }

    /// <summary>The choices of the Tucker fit that gives the scores.</summary>
    public TuckerOptions Fit { get; init; } = new();
}
