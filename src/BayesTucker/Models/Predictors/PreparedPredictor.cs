using BayesTucker.Kernels;
using BayesTucker.Preparing;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace BayesTucker.Predictors;

/// <summary>
/// The predictions of a fit to prepared data, on the data's own scale. The signal is what a measurement gives on average, so
/// after a transform its mean takes in the noise too.
/// </summary>
internal sealed class PreparedPredictor(Predictor inner, Preparation steps) : Predictor(inner.Shape)
{
    private bool IsLinear => steps.Transform.Kind == ValueTransform.None;

    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        double[] centres = new double[cells.Count];
        double[]? measured = IsLinear ? null : new double[cells.Count];
        inner.Write(cells, Uncertainty.Observation, centres, measured, workspace);
        if (std is not null && measured is not null && uncertainty == Uncertainty.Observation)
        {
            measured.CopyTo(std, 0);
        }
        else if (std is not null)
        {
            inner.Write(cells, uncertainty, null, std, workspace);
        }

        cells.ForEach((e, index) =>
        {
            mean?[e] = steps.Undo(index, centres[e], measured?[e] ?? 0).Mean;
            std?[e] = steps.Undo(index, centres[e], std[e]).Std;
        });
    }

    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var random = new Xoshiro256StarStar(seed ^ int.MinValue, threadSafe: false);
        var (centres, spreads) = inner.Moments(cells, uncertainty, workspace);
        double[] lift = new double[cells.Count];
        WriteMoments(cells, uncertainty, lift, null, workspace);
        cells.ForEach((e, index) =>
        {
            (centres[e], spreads[e]) = (steps.Restore(index, centres[e]), steps.RestoreStd(index, spreads[e]));
            lift[e] -= steps.Transform.Moments(centres[e], spreads[e]).Mean;
        });
        foreach (double[] draw in inner.Draws(cells, seed, uncertainty, workspace))
        {
            var drawn = steps with { Offsets = steps.Offsets is { } known ? known with { Modes = Draw(known, random) } : null };
            cells.ForEach((e, index) =>
                draw[e] = lift[e] + steps.Transform.Back(drawn.Restore(index, draw[e]), centres[e], spreads[e]));
            yield return draw;
        }
    }

    private static ModeOffsets[] Draw(Offsets offsets, Random random) => Array.ConvertAll(offsets.Modes, mode => mode with
    {
        Values = [.. mode.Values.Zip(mode.Stds, (mean, std) => mean + (std * Normal.Sample(random, 0, 1)))],
    });
}
