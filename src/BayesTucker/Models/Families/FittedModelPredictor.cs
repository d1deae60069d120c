using BayesTucker.Kernels;
using BayesTucker.Predictors;
using BayesTucker.Tensors;
using MathNet.Numerics.Random;

namespace BayesTucker.Families;

/// <summary>The predictions of a model from another assembly. They are checked, so that a fault there is named as one.</summary>
internal sealed class FittedModelPredictor(FittedModel model) : Predictor([.. model.Shape])
{
    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        double[] means = mean ?? new double[cells.Count], stds = std ?? new double[cells.Count];
        model.Predict(new CellSet(cells, workspace), uncertainty, means, stds);
        cells.ForEach((e, index) =>
        {
            if (!double.IsFinite(means[e]) || stds[e] is not (>= 0 and < double.PositiveInfinity))
            {
                throw new InvalidOperationException(FormattableString.Invariant(
                    $"The model {model.Name} predicts {means[e]} ± {stds[e]} at {Shapes.Place(index)}. ")
                    + "Both must be finite, and the deviation zero or more.");
            }
        });
    }

    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        while (true)
        {
            double[] draw = new double[cells.Count];
            model.Draw(new CellSet(cells, workspace), uncertainty, random, draw);
            yield return Array.FindIndex(draw, value => !double.IsFinite(value)) is >= 0 and int e
                ? throw new InvalidOperationException(
                    FormattableString.Invariant($"The model {model.Name} draws {draw[e]}. Every value must be finite."))
                : draw;
        }
    }
}
