using BayesTucker.Plots.Drawing;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Plots.Charts;

/// <summary>Where each index of a mode lies among the others: its first two scores, and its leverage.</summary>
internal static class ScoreChart
{
    /// <summary>The points of highest leverage are named, and at most so many are drawn.</summary>
    private const int Named = 4, MostPoints = 2000;

    /// <summary>The diagonal of U(UᵀU)⁻¹Uᵀ.</summary>
    public static double[] Leverage(Matrix<double> factor) =>
        [.. (factor * factor.TransposeThisAndMultiply(factor).PseudoInverse()).PointwiseMultiply(factor).RowSums()];

    public static Figure Draw(ModeAxis axis, Matrix<double> factor)
    {
        double[] leverage = Leverage(factor);
        return new Figure([Scores, panel => DrawLeverage(panel, axis, leverage)], 2, 540, Math.Max(300, Profile.Height(axis)));

        void Scores(Panel panel)
        {
            int[] shown = [.. Enumerable.Range(0, axis.Size).OrderByDescending(i => leverage[i])
                .Where((_, k) => k < Named || k % (1 + (axis.Size / MostPoints)) == 0)];
            double[] x = Array.ConvertAll(shown, i => factor[i, 0]), y = Array.ConvertAll(shown, i => factor[i, 1]);
            var across = Interval.Around(x).Padded();
            panel.Title($"Scores of {axis.Caption}");
            panel.Plot.Add.ScatterPoints(x, y, Hues.Main).MarkerSize = shown.Length > Profile.MostSteps ? 3 : 6;
            foreach (var (k, i) in shown.Take(Named).Index())
            {
                panel.Name(axis.Label(i), x[k], y[k], toTheLeft: x[k] > across.Low + (across.Length / 2));
            }

            panel.Across("component 0", across);
            panel.Up("component 1", Interval.Around(y).Padded(0.1));
        }
    }

    public static void DrawLeverage(Panel panel, ModeAxis axis, double[] leverage)
    {
        panel.Title($"Leverage of {axis.Caption}");
        Profile.Draw(panel, axis, leverage, new double[axis.Size]);
    }
}
