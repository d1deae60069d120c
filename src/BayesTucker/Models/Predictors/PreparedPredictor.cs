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

    public override IEnumerable<double[]> Scores(Cells cells, int seed, Workspace workspace)
    {
        var (centres, spreads) = Gaussians(cells, Uncertainty.Observation, workspace);
        return GaussianDraws(cells, seed, Uncertainty.Observation, workspace).Select(draw => Standardise(draw, centres, spreads));
    }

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
        var (centres, spreads) = Gaussians(cells, uncertainty, workspace);
        double[] lift = Lift(cells, uncertainty, centres, spreads, workspace);
        foreach (double[] draw in GaussianDraws(cells, seed, uncertainty, workspace))
        {
            for (int e = 0; e < draw.Length; e++)
            {
                draw[e] = lift[e] + steps.Transform.Back(draw[e], centres[e], spreads[e]);
            }

            yield return draw;
        }
    }

    protected override Marginal MarginalOf(Cells cells, Uncertainty uncertainty, Workspace workspace)
    {
        var (centres, spreads) = Gaussians(cells, uncertainty, workspace);
        double[] lift = Lift(cells, uncertainty, centres, spreads, workspace);
        return (e, score) => lift[e] + steps.Transform.Back(centres[e] + (score * spreads[e]), centres[e], spreads[e]);
    }

    private static ModeOffsets[] Draw(Offsets offsets, Random random) => Array.ConvertAll(offsets.Modes, mode => mode with
    {
        Values = [.. mode.Values.Zip(mode.Stds, (mean, std) => mean + (std * Normal.Sample(random, 0, 1)))],
    });

    /// <summary>The cells' moments with only the transform left to undo.</summary>
    private (double[] Centres, double[] Spreads) Gaussians(Cells cells, Uncertainty uncertainty, Workspace workspace)
    {
        var (centres, spreads) = inner.Moments(cells, uncertainty, workspace);
        cells.ForEach((e, index) =>
            (centres[e], spreads[e]) = (steps.Restore(index, centres[e]), steps.RestoreStd(index, spreads[e])));
        return (centres, spreads);
    }

    /// <summary>Draws on that scale.</summary>
    private IEnumerable<double[]> GaussianDraws(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var random = new Xoshiro256StarStar(seed ^ int.MinValue, threadSafe: false);
        foreach (double[] draw in inner.Draws(cells, seed, uncertainty, workspace))
        {
            var drawn = steps with { Offsets = steps.Offsets is { } known ? known with { Modes = Draw(known, random) } : null };
            cells.ForEach((e, index) => draw[e] = drawn.Restore(index, draw[e]));
            yield return draw;
        }
    }

    /// <summary>What the noise adds to the mean of the signal.</summary>
    private double[] Lift(Cells cells, Uncertainty uncertainty, double[] centres, double[] spreads, Workspace workspace)
    {
        double[] means = new double[cells.Count];
        WriteMoments(cells, uncertainty, means, null, workspace);
        return [.. means.Select((mean, e) => mean - steps.Transform.Moments(centres[e], spreads[e]).Mean)];
    }
}
