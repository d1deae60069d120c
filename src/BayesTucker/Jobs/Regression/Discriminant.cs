using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Regression;

/// <summary>
/// Linear discriminant analysis on the leading axes of the scores, with the classes' means and their shared covariance integrated
/// out. So each class predicts a Student's t, whose tails keep a few standards from giving certainty.
/// </summary>
/// <param name="Axes">The axes that are used, scaled so that the scatter within the classes is the identity.</param>
/// <param name="Counts">The number of standards in each class.</param>
/// <param name="Means">The mean coordinates of each class.</param>
/// <param name="UsualVariance">The sum of the variances of an average standard's coordinates.</param>
internal sealed record Discriminant(ScoreAxes Axes, int[] Counts, double[][] Means, double UsualVariance)
{
    // The whole scatter is the identity. This much is added within the classes, where noiseless standards leave none.
    private const double LeastScatter = 1e-9;

    // Mirrored pairs of draws, which average a probability over a sample's gaps to within a few hundredths.
    private const int Pairs = 128;

    public static Discriminant Learn(SampleScores[] standards, int[] classes, int classCount, Matrix<double> metric, int? size)
    {
        int[] counts = [.. Enumerable.Range(0, classCount).Select(c => classes.AsSpan().Count(c))];
        var axes = ScoreAxes.Of(standards, metric);

        // Each class's mean takes a degree of freedom from the scatter, and a standard that is left out another.
        int most = Math.Clamp(standards.Length - counts.Count(count => count > 0) - 1, 0, axes.Count);
        axes = Whitened(axes.First(most), standards, classes, counts);
        double[][] coordinates = Array.ConvertAll(standards, axes.Coordinates);
        var whole = new Discriminant(axes, counts, ClassMeans(coordinates, classes, counts), 0);
        var rule = size is { } given
            ? whole.First(Math.Min(given, most))
            : Enumerable.Range(0, most + 1).Select(whole.First).MinBy(one => one.LeaveOneOutLoss(coordinates, classes))!;
        return rule with { UsualVariance = standards.Average(one => rule.Axes.Directions.Sum(one.VarianceAlong)) };
    }

    public static Discriminant Read(NamedArrays arrays, int rank, int classCount)
    {
        var axes = ScoreAxes.Read(arrays, rank);
        double[] means = arrays.Numbers("means", (long)classCount * axes.Count);
        return new Discriminant(
            axes,
            arrays.Integers("counts", classCount, 1, int.MaxValue / classCount),
            [.. Enumerable.Range(0, classCount).Select(c => means[(c * axes.Count)..((c + 1) * axes.Count)])],
            arrays.Number("usual_variance"));
    }

    public void Write(NamedArrays arrays)
    {
        Axes.Write(arrays);
        arrays.Add("counts", [.. Counts.Select(count => (double)count)]);
        arrays.Add("means", [.. Means.SelectMany(mean => mean)]);
        arrays.Add("usual_variance", UsualVariance);
    }

    /// <summary>The probability of each class, averaged over what a sample's gaps leave open.</summary>
    public double[] Predict(SampleScores sample)
    {
        double[] coordinates = Axes.Coordinates(sample);
        double variance = Axes.Directions.Sum(sample.VarianceAlong);
        if (variance <= UsualVariance || Axes.Count == 0)
        {
            return At(coordinates);
        }

        // The scatter within the classes already holds the variance of an average standard's scores.
        var directions = Matrix<double>.Build.DenseOfRowVectors(Axes.Directions);
        var (sizes, axes) = ScoreAxes.Eigen(directions * sample.Covariance.TransposeAndMultiply(directions));
        double share = sample.Excess(variance, UsualVariance) / variance;
        var root = axes.MapIndexed((_, j, entry) => entry * Math.Sqrt(Math.Max(sizes[j], 0) * share));
        var (centre, normal) = (Vector<double>.Build.Dense(coordinates), new Normal(new Random(0)));
        double[][] draws = [.. Enumerable.Range(0, Pairs).Select(_ => root * Vector<double>.Build.Random(Axes.Count, normal))
            .SelectMany(step => new[] { At([.. centre + step]), At([.. centre - step]) })];
        return [.. Counts.Select((_, c) => draws.Average(draw => draw[c]))];
    }

    /// <summary>Whether a sample's gaps leave its coordinates less certain than the standards scatter within a class.</summary>
    public bool IsBlurred(SampleScores sample) =>
        sample.Excess(Axes.Directions.Sum(sample.VarianceAlong), UsualVariance) * Counts.Sum() > Axes.Count;

    /// <summary>The sum of −log p with which each standard's class is predicted from the others.</summary>
    public double LeaveOneOutLoss(double[][] coordinates, int[] classes) => coordinates.Zip(classes)
        .Where(standard => Counts[standard.Second] > 1)
        .Sum(standard => -Math.Log(Math.Max(Without(standard.First, standard.Second)[standard.Second], double.Epsilon)));

    /// <summary>
    /// The probabilities of a standard once it is taken from its class's mean and, by Sherman–Morrison, the scatter.
    /// </summary>
    public double[] Without(double[] coordinates, int own)
    {
        double[] offset = Offset(coordinates, own);
        double stretch = Counts[own] / (Counts[own] - 1.0);
        double rest = Math.Max(1 - (stretch * Elementwise.Dot(offset, offset)), LeastScatter);
        double Distance(int c)
        {
            double[] d = c == own ? Array.ConvertAll(offset, x => stretch * x) : Offset(coordinates, c);
            return Elementwise.Dot(d, d) + (stretch * Math.Pow(Elementwise.Dot(d, offset), 2) / rest);
        }

        return Probabilities([.. Counts.Select((count, c) => c == own ? count - 1 : count)], Distance);
    }

    /// <summary>Turns logarithms that share an unknown constant into probabilities.</summary>
    public static double[] Softmax(double[] logs)
    {
        double top = logs.Max(), sum = logs.Sum(log => Math.Exp(log - top));
        return Array.ConvertAll(logs, log => Math.Exp(log - top) / sum);
    }

    /// <summary>A triangular map, so that the first k new axes are still made of the first k old ones.</summary>
    private static ScoreAxes Whitened(ScoreAxes axes, SampleScores[] standards, int[] classes, int[] counts)
    {
        if (axes.Count == 0)
        {
            return axes;
        }

        double[][] coordinates = Array.ConvertAll(standards, axes.Coordinates), means = ClassMeans(coordinates, classes, counts);
        var offsets =
            Matrix<double>.Build.Dense(standards.Length, axes.Count, (i, k) => coordinates[i][k] - means[classes[i]][k]);
        var scatter = offsets.TransposeThisAndMultiply(offsets) + (LeastScatter * Matrix<double>.Build.DenseIdentity(axes.Count));
        var whitened = scatter.Cholesky().Factor.Inverse() * Matrix<double>.Build.DenseOfRowVectors(axes.Directions);
        return axes with { Directions = [.. whitened.EnumerateRows()] };
    }

    private static double[][] ClassMeans(double[][] coordinates, int[] classes, int[] counts) =>
    [
        .. counts.Select((count, c) => coordinates[0]
            .Select((_, k) => coordinates.Where((_, i) => classes[i] == c).Sum(u => u[k]) / Math.Max(count, 1)).ToArray()),
    ];

    private Discriminant First(int count) =>
        this with { Axes = Axes.First(count), Means = Array.ConvertAll(Means, mean => mean[..count]) };

    private double[] Offset(double[] coordinates, int c) => [.. Means[c].Zip(coordinates, (mean, x) => x - mean)];

    private double[] At(double[] coordinates) => Probabilities(Counts, c => Offset(coordinates, c).Sum(x => x * x));

    /// <summary>Geisser's predictive densities, weighed by the classes' shares of the standards.</summary>
    private double[] Probabilities(int[] counts, Func<int, double> distance)
    {
        double power = (counts.Sum() - counts.Count(count => count > 0) + 1) / 2.0;
        return Softmax([.. counts.Select((count, c) => count == 0 ? double.NegativeInfinity
            : Math.Log(count) - (Axes.Count / 2.0 * Math.Log(1 + (1.0 / count)))
                - (power * Math.Log(1 + (distance(c) / (1 + (1.0 / count))))))]);
    }
}
