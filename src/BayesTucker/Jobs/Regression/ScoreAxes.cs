using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Regression;

/// <summary>
/// The principal axes of some standards' signals about their mean, the longest first. A Tucker model fixes its scores only up to
/// a linear map, and these axes are the same whichever map it took.
/// </summary>
/// <param name="Centre">The standards' mean scores.</param>
/// <param name="Directions">The weights of the scores in each coordinate, whose squares add up to 1 over the standards.</param>
/// <param name="Energies">The signals' sum of squares along each axis, relative to the first.</param>
internal sealed record ScoreAxes(Vector<double> Centre, Vector<double>[] Directions, double[] Energies)
{
    // An eigenvalue is found to about 1e-16 of the signals' energy, so below this share its axis is rounding.
    private const double Negligible = 1e-13;

    public int Count => Directions.Length;

    public static ScoreAxes Of(IReadOnlyList<SampleScores> standards, Matrix<double> metric)
    {
        var scores = Matrix<double>.Build.DenseOfRowVectors(standards.Select(one => one.Mean));
        var centre = scores.ColumnSums() / scores.RowCount;
        var (sizes, axes) = Eigen(metric);
        var root = axes.MapIndexed((_, j, entry) => entry * Math.Sqrt(Math.Max(sizes[j], 0)));
        var signals = scores.MapIndexed((_, j, score) => score - centre[j]) * root;
        var (energies, turns) = Eigen(signals.TransposeThisAndMultiply(signals));
        double floor = Negligible * Math.Pow((scores * root).FrobeniusNorm(), 2);
        int[] kept = [.. Enumerable.Range(0, energies.Length).Where(k => energies[k] > floor)
            .OrderByDescending(k => energies[k]).Take(standards.Count - 1)];
        return new ScoreAxes(
            centre,
            Array.ConvertAll(kept, k => root * turns.Column(k) / Math.Sqrt(energies[k])),
            Array.ConvertAll(kept, k => energies[k] / energies[kept[0]]));
    }

    public static ScoreAxes Read(NamedArrays arrays, int rank)
    {
        double[] energies = arrays.Numbers("energies", null, energy => energy > 0);
        return new ScoreAxes(
            Vector<double>.Build.Dense(arrays.Numbers("centre", rank)),
            [.. arrays.Numbers("directions", (long)rank * energies.Length).Chunk(rank).Select(Vector<double>.Build.Dense)],
            energies);
    }

    /// <summary>The eigenvalues and, as columns, the eigenvectors of a matrix that is symmetric but for rounding.</summary>
    public static (double[] Values, Matrix<double> Vectors) Eigen(Matrix<double> matrix)
    {
        var found = ((matrix + matrix.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        return ([.. found.EigenValues.Select(value => value.Real)], found.EigenVectors);
    }

    public void Write(NamedArrays arrays)
    {
        arrays.Add("centre", [.. Centre]);
        arrays.Add("directions", [.. Directions.SelectMany(direction => direction)]);
        arrays.Add("energies", Energies);
    }

    public ScoreAxes First(int count) => new(Centre, Directions[..count], Energies[..count]);

    public double[] Coordinates(SampleScores sample)
    {
        var offset = sample.Mean - Centre;
        return Array.ConvertAll(Directions, direction => direction * offset);
    }
}
