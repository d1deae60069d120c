using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Training;

/// <summary>How the indices of a fitted tensor lie among those of the data so far.</summary>
/// <param name="Shape">The shape of the data so far.</param>
/// <param name="Places">For each mode, where the old indices are now.</param>
internal sealed record IndexMap(int[] Shape, int[][] Places)
{
    /// <summary>For each mode, the indices that are new.</summary>
    public int[][] Added { get; } = [.. Shape.Select((size, n) => Enumerable.Range(0, size).Except(Places[n]).ToArray())];

    public static IndexMap Of(int[] old, int[] shape, IReadOnlyList<IReadOnlyList<int>?>? places)
    {
        int shrunk = old.Length == shape.Length ? old.Zip(shape).ToList().FindIndex(size => size.Second < size.First) : 0;
        if (shrunk >= 0)
        {
            throw new ArgumentException(
                $"The data is {Shapes.Describe(shape)} and the model is {Shapes.Describe(old)}, so " +
                (old.Length == shape.Length ? $"mode {shrunk} has lost indices" : "their modes differ") +
                ". An update takes all of the data so far, old and new.");
        }

        int[][] all = [.. old.Select((size, n) => places?.ElementAtOrDefault(n)?.ToArray() ?? [.. Enumerable.Range(0, size)])];
        return all.Where(
            (own, n) => own.Length != old[n] || own.Where(i => i >= 0 && i < shape[n]).Distinct().Count() != old[n]).Any()
            ? throw new ArgumentException("The places must give each of the model's indices a different index of the data.")
            : new IndexMap(shape, all);
    }

    /// <summary>True if the old indices are no longer the first ones, in their order.</summary>
    public bool HasAnyMoved => Enumerable.Range(0, Shape.Length).Any(HasMoved);

    /// <summary>The mode that has grown by the most slices, or of several the longest.</summary>
    public int MostGrown => Added.Index().MaxBy(added => (added.Item.Length, Shape[added.Index])).Index;

    public bool HasMoved(int mode) => !Places[mode].SequenceEqual(Enumerable.Range(0, Places[mode].Length));

    public bool HasChanged(int mode) => HasMoved(mode) || Added[mode] is not [];

    /// <summary>The row-major position in the data so far of one of the fitted tensor's cells.</summary>
    public int CellOf(int old)
    {
        int cell = 0;
        for (int n = Shape.Length - 1, stride = 1; n >= 0; stride *= Shape[n--])
        {
            (old, int index) = Math.DivRem(old, Places[n].Length);
            cell += Places[n][index] * stride;
        }

        return cell;
    }

    /// <summary>Some slices of a mode, with the other modes' old indices only.</summary>
    public SparseTensor Slices(SparseTensor entries, int mode, int[] slices)
    {
        int[][] kept = [.. Places.Select((places, n) => n == mode ? slices : places)];
        int[][] numbers = Array.ConvertAll(Shape, size => Enumerable.Repeat(-1, size).ToArray());
        for (int n = 0; n < kept.Length; n++)
        {
            for (int i = 0; i < kept[n].Length; i++)
            {
                numbers[n][kept[n][i]] = i;
            }
        }

        var inside = Dataset.Of(entries)
            .Gather(index => numbers[mode][index[mode]] >= 0 && numbers.Zip(index).All(one => one.First[one.Second] >= 0));
        return SparseTensor.Adopt(
            Array.ConvertAll(kept, indices => indices.Length),
            [.. inside.IndexStorage.Select((indices, n) => CoordinateSort.Reorder(numbers[n], indices))], inside.Storage);
    }
}
