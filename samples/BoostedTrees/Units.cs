using BayesTucker;
using MathNet.Numerics.Statistics;

namespace BoostedTrees;

/// <summary>Each column's mean and standard deviation. ML.NET works in single precision, so it is given neither.</summary>
internal sealed record Units(double[] Means, double[] Stds)
{
    /// <summary>A column without readings borrows those of all the others.</summary>
    public static Units Of(double[][] columns)
    {
        var moments = Array.ConvertAll(columns, own => new RunningStatistics(own is [] ? columns.SelectMany(all => all) : own));
        return new([.. moments.Select(one => one.Mean)], [.. moments.Select(one => one.Count > 1 ? one.StandardDeviation : 0)]);
    }

    public static Units Load(ModelArchive archive, int columns) =>
        new(archive.Read("means", columns), archive.Read("stds", columns, std => std >= 0));

    public void Save(ModelArchive archive)
    {
        archive.Add("means", Means);
        archive.Add("stds", Stds);
    }

    public DenseTensor Scores(DenseTensor readings, int columnMode) => DenseTensor.FromFunction([.. readings.Shape], cell =>
        (readings[cell] - Means[cell[columnMode]]) / (Stds[cell[columnMode]] is > 0 and var std ? std : 1));
}
