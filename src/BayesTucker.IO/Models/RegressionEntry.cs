using BayesTucker.Regression;

namespace BayesTucker.IO.Models;

/// <summary>The manifest's record of a regression, whose Tucker model is the manifest's only one.</summary>
/// <param name="Targets">What it predicts.</param>
/// <param name="Samples">Its predictions for the samples that it was made from.</param>
internal sealed record RegressionEntry(Targets Targets, SamplePrediction[] Samples)
{
    /// <summary>The names of the two parts among the arrays.</summary>
    public const string Rules = "rule", Margins = "margin";

    public SavedRegression Read(ModelEntry[] models, ModelArrays arrays, TensorData data)
    {
        Manifest.Require(
            Targets.Quantities.All(name => name is not null)
                && Targets.Classes.All(set => set is { Labels.Length: > 1 } && set.Labels.All(label => label is not null))
                && Targets.Names().Distinct().Count() == Targets.Names().Length,
            "list of what it predicts");
        Manifest.Require(
            Samples.Length == data.Sizes[0] && Samples.All(sample => sample is not null && Targets.Describe(sample)),
            "list of samples");
        var standards = Array.FindAll(Samples, sample => sample.IsStandard);
        Manifest.Require(
            models.Length == 1 && standards.Length > 0
                && Targets.Quantities.All(name => QuantityAccuracy.Tested(name, standards) is not [])
                && Targets.Classes.All(set => ClassAccuracy.Tested(set.Name, standards) is not []),
            "list of standards");
        var model = new PosteriorReader(arrays, models[0], [standards.Length, .. data.Sizes[1..]]).Read();
        var regression = new RegressionModel(
            ScoreRules.Read(arrays.Vectors.Part(Rules), model, Targets),
            Regression.Margins.Read(arrays.Vectors.Part(Margins), Targets),
            Samples);
        return new SavedRegression(regression, data);
    }
}
