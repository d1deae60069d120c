using BayesTucker.Tensors;
using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Tensors;

public class SparseTensorTests
{
    [Fact]
    public void Shuffled_entries_give_the_tensor_that_they_came_from() => ForShapes((shape, random) =>
    {
        var dense = DenseTensor.FromFunction(shape, _ => random.Next(2) == 0 ? double.NaN : random.NextDouble());
        var entries = SparseTensor.FromDense(dense).Entries().ToArray();
        random.Shuffle(entries);
        var sparse = SparseTensor.FromEntries(shape, entries);
        sparse.Values.ToArray().Should().Equal(dense.ToArray().Where(double.IsFinite));
        sparse.ToDense().ToArray().Should().Equal(dense.ToArray());
        sparse.ToDense(0).ToArray().Should().Equal(dense.ToArray().Select(value => double.IsNaN(value) ? 0 : value));
    });

    [Fact]
    public void A_shape_past_any_array_holds_entries_and_leaves_the_input_alone()
    {
        int[][] indices = [[2_000_000_000, 5, 5], [1, 70_000, 3]];
        var sparse = SparseTensor.FromCoordinates([int.MaxValue, int.MaxValue], indices, [1, 2, 3]);
        sparse.Indices(1).ToArray().Should().Equal(3, 70_000, 1);
        sparse.Values.ToArray().Should().Equal(3, 2, 1);
        indices[1].Should().Equal(1, 70_000, 3);
        Refused(() => sparse.ToDense(), "*limit*");
    }

    [Fact]
    public void Bad_coordinates_are_named()
    {
        Refused(() => SparseTensor.FromCoordinates([3, 3], [[1, 0, 1], [2, 0, 2]], [1, 2, 3]), "*(1, 2) is a duplicate*0 and 2*");
        Refused(() => SparseTensor.FromCoordinates([3, 3], [[1, 0], [2, -1]], [1, 2]), "*(0, -1) is out of range*");
        Refused(() => SparseTensor.FromCoordinates([3, 3], [[1, 0], [2]], [1, 2]), "*each with 2 numbers*");
        Refused(() => SparseTensor.FromEntries([3, 3], [([3, 0], 1.0)]), "*(3, 0) is out of range*");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(65_536)]
    [InlineData(65_537)]
    [InlineData(int.MaxValue)]
    public void The_radix_sort_is_the_stable_sort_by_the_given_modes(int size)
    {
        var random = new Random(size);
        int[] shape = [size, 4, 3];
        int[] Indices(int limit) => [.. Enumerable.Range(0, 500).Select(e => e == 9 ? limit - 1 : random.Next(limit))];
        int[][] indices = [.. shape.Select(Indices)];
        CoordinateSort.Sort(indices, shape, [2, 0])
            .Should().Equal(Enumerable.Range(0, 500).OrderBy(e => indices[2][e]).ThenBy(e => indices[0][e]));
    }
}
