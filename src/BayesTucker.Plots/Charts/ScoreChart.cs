using BayesTucker.Plots.Drawing;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Plots.Charts;

/// <summary>Where each index of a mode lies among the others: its first two scores, and its leverage.</summary>
internal static class ScoreChart
{
    /// <summary>The points of highest leverage are named, and at most so many are drawn.</summary>
    private const int Named = 4, MostPoints = 2000;

    /// <summary>The share of the plot that a long name covers. A name that would lie on another is left out.</summary>
    private const double NameWidth = 0.3, NameHeight = 0.06;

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
            var (across, up) = (Interval.Around(x).Padded(), Interval.Around(y).Padded(0.1));
            panel.Title($"Scores of {axis.Caption}");
            panel.Plot.Add.ScatterPoints(x, y, Hues.Main).MarkerSize = shown.Length > Profile.MostSteps ? 3 : 6;
            List<int> named = [];
            for (int k = 0; k < Math.Min(Named, shown.Length); k++)
            {
                if (!named.Exists(other => Math.Abs(x[other] - x[k]) < NameWidth * across.Length
                    && Math.Abs(y[other] - y[k]) < NameHeight * up.Length))
                {
                    panel.Name(axis.Label(shown[k]), x[k], y[k], toTheLeft: x[k] > across.Low + (across.Length / 2));
                    named.Add(k);
                }
            }

            panel.Across("component 0", across);
            panel.Up("component 1", up);
        }
    }

    public static void DrawLeverage(Panel panel, ModeAxis axis, double[] leverage)
    {
        panel.Title($"Leverage of {axis.Caption}");
        Profile.Draw(panel, axis, leverage, new double[axis.Size]);
    }
}
