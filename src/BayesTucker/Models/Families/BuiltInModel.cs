using BayesTucker.Predictors;

namespace BayesTucker.Families;

/// <summary>A model of this library, which has a <see cref="Predictors.Predictor"/> of its own.</summary>
internal abstract class BuiltInModel(ModelFamily family, Predictor predictor) : FittedModel(family, predictor.Shape)
{
    /// <summary>The obstacle for a model that needs the data as readings.</summary>
    protected const string TooLarge = "The data has become too large or too sparse for the last choice.";

    /// <summary>What a description says of the transform.</summary>
    protected string OnTransform => Transform switch
    {
        ValueTransform.Sqrt => ", on the square roots of the values",
        ValueTransform.Log => ", on the logarithms of the values",
        _ => "",
    };

    internal sealed override Predictor Predictor => predictor;

    public sealed override void Predict(CellSet cells, Uncertainty uncertainty, Span<double> mean, Span<double> std)
    {
        var (means, stds) = predictor.Moments(cells.Cells, uncertainty, cells.Workspace);
        means.CopyTo(mean);
        stds.CopyTo(std);
    }

    public sealed override void Draw(CellSet cells, Uncertainty uncertainty, Random random, Span<double> values) =>
        predictor.Draws(cells.Cells, random.Next(), uncertainty, cells.Workspace).First().CopyTo(values);
}
