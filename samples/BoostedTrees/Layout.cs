using BayesTucker;

namespace BoostedTrees;

/// <summary>A cell's neighbours: the other columns of its row, and the nearest readings along each ordered mode.</summary>
internal sealed record Layout(int ColumnMode, int[] OrderedModes)
{
    /// <summary>A reading further away than this says little.</summary>
    private const int Reach = 200;

    public static Layout Load(ModelArchive archive)
    {
        int last = archive.Shape.Count - 1;
        return new(archive.ReadIntegers("column_mode", 0, last, length: 1)[0], archive.ReadIntegers("ordered_modes", 0, last));
    }

    public void Save(ModelArchive archive)
    {
        archive.Add("column_mode", ColumnMode);
        archive.Add("ordered_modes", [.. OrderedModes]);
    }

    public int FeatureCount(IReadOnlyList<int> shape) => shape[ColumnMode] - 1 + (4 * OrderedModes.Length);

    /// <summary>A first guess at a cell, and the features from which the trees correct it. Neither uses the cell.</summary>
    /// <param name="scores">The readings, each column with mean 0 and deviation 1. A lost neighbour counts as that mean.</param>
    /// <param name="cell">The cell's index.</param>
    /// <param name="blind">Readings this near along an ordered mode are passed over, as if the cell lay in an outage.</param>
    public (double Guess, float[] Features) Look(DenseTensor scores, int[] cell, int blind = 0)
    {
        List<double> features = [.. Enumerable.Range(0, scores.Shape[ColumnMode]).Where(column => column != cell[ColumnMode])
            .Select(column => At(scores, cell, ColumnMode, column))];
        double guess = 0;
        foreach (int mode in OrderedModes)
        {
            var (before, after) = (Nearest(scores, cell, mode, -1, blind), Nearest(scores, cell, mode, 1, blind));
            features.AddRange(before.Value, before.Distance, after.Value, after.Distance);
            guess += double.Lerp(before.Value, after.Value, before.Distance / (before.Distance + after.Distance));
        }

        return (guess / Math.Max(OrderedModes.Length, 1), [.. features.Select(x => double.IsNaN(x) ? 0 : (float)x)]);
    }

    private static (double Value, double Distance) Nearest(DenseTensor scores, int[] cell, int mode, int step, int blind)
    {
        int room = step < 0 ? cell[mode] : scores.Shape[mode] - 1 - cell[mode];
        for (int distance = blind + 1; distance <= Math.Min(room, Reach); distance++)
        {
            if (At(scores, cell, mode, cell[mode] + (step * distance)) is not double.NaN and var value)
            {
                return (value, distance);
            }
        }

        return (0, Reach);
    }

    private static double At(DenseTensor scores, int[] cell, int mode, int place)
    {
        int[] index = [.. cell];
        index[mode] = place;
        return scores[index];
    }
}
