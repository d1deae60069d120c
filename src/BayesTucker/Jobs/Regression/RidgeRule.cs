using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Regression;

/// <summary>A quantity as a <see cref="RidgeRule"/> predicts it, before the width of its interval is known.</summary>
/// <param name="Value">The prediction.</param>
/// <param name="Leverage">The variance that the doubt about the coefficients adds, relative to that of the error.</param>
/// <param name="GapVariance">The variance that the sample's scores add beyond those of an average standard.</param>
internal readonly record struct RidgeEstimate(double Value, double Leverage, double GapVariance);

/// <summary>
/// Bayesian ridge regression on the leading axes of the scores. The axes are orthogonal, so each least-squares coefficient is
/// only shrunk, and every number of axes has its leave-one-out error in closed form.
/// </summary>
/// <param name="Axes">The axes that are used.</param>
/// <param name="Standards">The number of standards.</param>
/// <param name="Mean">The mean of their known values.</param>
/// <param name="Coefficients">The coefficient of each coordinate.</param>
/// <param name="Shrinkage">The share of its least-squares value that each one keeps.</param>
internal sealed record RidgeRule(ScoreAxes Axes, int Standards, double Mean, double[] Coefficients, double[] Shrinkage)
{
    // From a penalty that leaves a tenth of the longest axis to one that spares the shortest that can be kept. The evidence is
    // flat over a quarter of a decade.
    private static readonly double[] Penalties = [.. Enumerable.Range(-4, 69).Select(step => Math.Pow(10, -step / 4.0))];

    /// <summary>The variance that an average standard's scores give its prediction, which its error already holds.</summary>
    public double UsualVariance { get; init; }

    public static RidgeRule Learn(SampleScores[] standards, double[] values, Matrix<double> metric, int? size)
    {
        var axes = ScoreAxes.Of(standards, metric);
        double[][] coordinates = Array.ConvertAll(standards, axes.Coordinates);
        double mean = values.Average(), total = values.Sum(value => Math.Pow(value - mean, 2));
        double[] plain = [.. axes.Directions.Select((_, k) => coordinates.Zip(values, (u, y) => u[k] * (y - mean)).Sum())];

        RidgeRule OfSize(int count)
        {
            double[] shrinkage = Penalties
                .Select(penalty => Array.ConvertAll(axes.Energies[..count], energy => energy / (energy + penalty)))
                .MaxBy(kept => LogEvidence(kept, plain, total, values.Length))!;
            double[] coefficients = [.. shrinkage.Zip(plain, (kept, whole) => kept * whole)];
            return new(axes.First(count), values.Length, mean, coefficients, shrinkage);
        }

        // The mean takes one degree of freedom, and a standard that is left out another.
        int most = Math.Clamp(values.Length - 2, 0, axes.Count);
        var rule = size is { } given
            ? OfSize(Math.Min(given, most))
            : Enumerable.Range(0, most + 1).Select(OfSize).MinBy(one => one.LeaveOneOutLoss(coordinates, values))!;
        var weights = rule.Weights();
        return rule with { UsualVariance = standards.Average(one => one.VarianceAlong(weights)) };
    }

    public static RidgeRule Read(NamedArrays arrays, int rank)
    {
        var axes = ScoreAxes.Read(arrays, rank);
        return new RidgeRule(
            axes, arrays.Integer("standards", 1, int.MaxValue), arrays.Number("mean"), arrays.Numbers("coefficients", axes.Count),
            arrays.Numbers("shrinkage", axes.Count, kept => kept is >= 0 and <= 1))
        {
            UsualVariance = arrays.Number("usual_variance"),
        };
    }

    public void Write(NamedArrays arrays)
    {
        Axes.Write(arrays);
        arrays.Add("standards", Standards);
        arrays.Add("mean", Mean);
        arrays.Add("coefficients", Coefficients);
        arrays.Add("shrinkage", Shrinkage);
        arrays.Add("usual_variance", UsualVariance);
    }

    public RidgeEstimate Predict(SampleScores sample)
    {
        double[] coordinates = Axes.Coordinates(sample);
        return new(ValueAt(coordinates), LeverageAt(coordinates), sample.Excess(sample.VarianceAlong(Weights()), UsualVariance));
    }

    /// <summary>The sum of the squared errors with which each standard is predicted from the others.</summary>
    public double LeaveOneOutLoss(double[][] coordinates, double[] values) =>
        coordinates.Zip(values, (u, y) => Math.Pow((y - ValueAt(u)) / (1 - LeverageAt(u)), 2))
            .Sum(square => double.IsNaN(square) ? double.PositiveInfinity : square);

    /// <summary>The log probability of the known values, with the coefficients and the noise level integrated out.</summary>
    private static double LogEvidence(double[] shrinkage, double[] plain, double total, int standards)
    {
        double left = total - shrinkage.Zip(plain, (kept, whole) => kept * whole * whole).Sum();
        return shrinkage.Sum(kept => Math.Log(1 - kept)) - ((standards - 1) * Math.Log(Math.Max(left, 1e-15 * total)));
    }

    private double ValueAt(double[] u) => Mean + Coefficients.Zip(u, (coefficient, x) => coefficient * x).Sum();

    private double LeverageAt(double[] u) => (1.0 / Standards) + Shrinkage.Zip(u, (kept, x) => kept * x * x).Sum();

    private Vector<double> Weights() => Axes.Directions.Zip(Coefficients, (direction, coefficient) => coefficient * direction)
        .Aggregate(Vector<double>.Build.Dense(Axes.Centre.Count), (sum, part) => sum + part);
}
