using BayesTucker.Regression;

namespace BayesTucker;

/// <summary>The predictions for some samples, set against whatever is known about them. It is immutable.</summary>
public sealed class RegressionResult
{
    internal RegressionResult(Targets targets, SamplePrediction[] samples)
    {
        (Targets, Samples) = (targets, samples.AsReadOnly());
        Quantities = [.. targets.Quantities.Select(name => QuantityAccuracy.Of(name, samples)).OfType<QuantityAccuracy>()];
        Classes = [.. targets.Classes.Select(set => ClassAccuracy.Of(set.Name, set.Labels, samples)).OfType<ClassAccuracy>()];
    }

    /// <summary>One item for each sample, in the data's order.</summary>
    public IReadOnlyList<SamplePrediction> Samples { get; }

    /// <summary>The errors of each quantity that is known in any sample. No prediction in them saw its own sample.</summary>
    public IReadOnlyList<QuantityAccuracy> Quantities { get; }

    /// <summary>The same for each set of classes.</summary>
    public IReadOnlyList<ClassAccuracy> Classes { get; }

    /// <summary>Reasons to doubt the predictions, as sentences.</summary>
    public IReadOnlyList<string> Warnings => WarningDetails.Sentences();

    /// <summary>The <see cref="Warnings"/>, each as a code for programs, a message and a remedy.</summary>
    public IReadOnlyList<FitWarning> WarningDetails => [.. Inherited, .. RegressionWarnings.OfSamples(this)];

    internal Targets Targets { get; }

    /// <summary>The doubts about the regression itself, which hold for whatever it predicts.</summary>
    internal FitWarning[] Inherited { get; init; } = [];

    /// <summary>The number of samples, and of those that lie outside the standards.</summary>
    public override string ToString() =>
        $"{Samples.Count} samples, {Samples.Count(one => one.Outside != OutsideStandards.None)} of them outside the standards";
}
