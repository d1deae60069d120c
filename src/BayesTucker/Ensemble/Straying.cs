using BayesTucker.Kernels;
using BayesTucker.Members;
using BayesTucker.Predictors;
using BayesTucker.Preparing;
using BayesTucker.Tensors;
using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Ensemble;

/// <summary>
/// A Tucker model can go far astray in a few gaps, too few for the test to have met one. Its distance from the members' median
/// shows that without the truth.
/// </summary>
internal static class Straying
{
    /// <summary>The cells in which to look: so many per observed entry, up to a limit.</summary>
    private const int CellsPerEntry = 3, MostCells = 100_000;

    /// <summary>The real gaps that some random cells fall on, outside the slices that have no entry at all.</summary>
    public static SparseTensor SampleGaps(SparseTensor observed, int seed)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        int cells = (int)Math.Min((double)CellsPerEntry * observed.Count, MostCells);
        int[][] used = Array.ConvertAll(observed.IndexStorage, indices => indices.Distinct().ToArray());
        int[][] sample = Array.ConvertAll(
            used, choices => Enumerable.Range(0, cells).Select(_ => choices[random.Next(choices.Length)]).ToArray());
        var sorted = new SparseTensor(observed.Sizes, sample, new double[cells])
            .Select(CoordinateSort.Sort(sample, observed.Sizes, [.. Enumerable.Range(0, observed.Order)]));
        return sorted.Select([.. sorted.ValuesIn(observed, absent: double.NaN).Index().Where(cell => double.IsNaN(cell.Item))
            .Select(cell => cell.Index)]);
    }

    /// <summary>A member's fills of some gaps, in the unit of a test and of a typical channel.</summary>
    public static double[] Fills(Member member, SparseTensor gaps, double unit, SliceUnits? channels, Workspace workspace)
    {
        double[] means = new double[gaps.Count];
        member.Predictor.Write(new Cells(gaps), Uncertainty.Observation, means, null, workspace);
        return InCommonUnit(Array.ConvertAll(means, mean => mean / unit), gaps, channels);
    }

    public static double[] InCommonUnit(double[] values, SparseTensor entries, SliceUnits? channels) => channels is null ? values
        : [.. values.Zip(
            entries.IndexStorage[channels.Mode], (value, c) => channels.Gain(c) is > 0 and double gain ? value / gain : value)];

    /// <summary>Each member's mean square of the distances in the gaps that exceed all of its distances in the test.</summary>
    /// <param name="inGaps">Each member's fills of the real gaps.</param>
    /// <param name="inTest">Its errors on the test, in the same unit.</param>
    public static double[] Of(double[][] inGaps, double[][] inTest) =>
    [
        .. SquaredDistances(inGaps).Zip(
            SquaredDistances(inTest).Select(tested => tested.Max()),
            (squares, largest) => squares.Where(square => square > largest).Sum() / Math.Max(squares.Length, 1)),
    ];

    private static double[][] SquaredDistances(double[][] values)
    {
        double[] medians =
            [.. values[0].Select((_, e) => ArrayStatistics.MedianInplace(Array.ConvertAll(values, own => own[e])))];
        return Array.ConvertAll(
            values, own => own.Zip(medians, (value, median) => (value - median) * (value - median)).ToArray());
    }
}
