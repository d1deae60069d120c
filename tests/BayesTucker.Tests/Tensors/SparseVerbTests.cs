using static BayesTucker.Tests.Tensors.Explicit;
using static BayesTucker.Tests.Tensors.Loops;

namespace BayesTucker.Tests.Tensors;

public class SparseVerbTests
{
    [Fact]
    public void Entries_ranges_and_slices_are_those_that_they_name() => ForLists((list, x, random) =>
    {
        var (ranges, shape, source) = random.Part(x.Shape);
        int mode = random.Next(x.Order), size = x.Shape[mode], spared = random.Next(size);
        int[] chosen = random.GetItems<int>([.. Enumerable.Range(0, size)], random.Next(1, 6));
        int[] gone = [.. chosen.Where(i => i != spared)], left = [.. Enumerable.Range(0, size).Where(i => !gone.Contains(i))];

        x.ShouldBe(x.Shape, index => list[index]);
        Check(list[ranges], shape, index => x[source(index)]);
        Check(list.Slice(mode, spared), x.Shape.Without(mode), index => x[index.Inserting(mode, spared)]);
        Check(list.Take(mode, chosen), x.Shape.With(mode, chosen.Length), index => x[index.With(mode, chosen[index[mode]])]);
        Check(list.Drop(mode, gone), x.Shape.With(mode, left.Length), index => x[index.With(mode, left[index[mode]])]);
    });

    [Fact]
    public void Rearranging_moves_each_entry_with_its_index() => ForLists((list, x, random) =>
    {
        int[] all = [.. Enumerable.Range(0, x.Order)], modes = [.. all];
        random.Shuffle(modes);
        int mode = random.Next(x.Order), size = x.Shape[mode], added = random.Next(x.Order + 1);
        DenseTensor[] parts = [x, random.Gappy([.. x.Shape])];
        var lists = Array.ConvertAll(parts, SparseTensor.FromDense);

        Check(list.Permute(modes), [.. modes.Select(n => x.Shape[n])], i => x[[.. all.Select(n => i[Array.IndexOf(modes, n)])]]);
        Check(list.Reshape(-1, size), [x.Length / size, size], i => x.Values[(i[0] * size) + i[1]]);
        Check(SparseTensor.Stack(lists, added), x.Shape.Inserting(added, 2), i => parts[i[added]][i.Without(added)]);
        Check(
            SparseTensor.Concatenate(lists, mode),
            x.Shape.With(mode, 2 * size),
            i => parts[i[mode] / size][i.With(mode, i[mode] % size)]);
    });

    [Fact]
    public void Arithmetic_lists_the_entries_of_either_operand() => ForLists((list, x, random) =>
    {
        var y = random.Gappy([.. x.Shape], 0.6);
        var other = SparseTensor.FromDense(y);
        Check(list + other, x.Shape, i => Total([x[i], y[i]]));
        Check((2 * list) - (other / 3), x.Shape, i => Total([2 * x[i], -y[i] / 3]));
        Check(list.Map(_ => 1), x.Shape, i => double.IsNaN(x[i]) ? double.NaN : 1);
    });

    [Fact]
    public void Reductions_list_the_fibres_that_have_an_entry() => ForLists((list, x, random) =>
    {
        int mode = random.Next(x.Order);
        var weights = random.Matrix(1, x.Shape[mode]).Row(0);
        int[] shape = x.Shape.Without(mode);

        Check(list.Sum(mode), shape, i => Total(x.Fibre(mode, i)));
        Check(list.Sum(mode, keepMode: true), x.Shape.With(mode, 1), i => Total(x.Fibre(mode, i.Without(mode))));
        Check(list.Mean(mode), shape, i => Total(x.Fibre(mode, i)) / x.Fibre(mode, i).Count(double.IsFinite));
        Check(list.ModeProduct(weights, mode), shape, i => Total(x.Fibre(mode, i).Zip(weights, (a, b) => a * b)));
        list.Sum().Should().BeApproximately(list.Values.ToArray().Sum(), 1e-13);
        list.Norm().Should().BeApproximately(Math.Sqrt(list.Values.ToArray().Sum(value => value * value)), 1e-13);
    });

    [Fact]
    public void A_listed_gap_is_skipped_by_a_reduction()
    {
        var list = SparseTensor.FromEntries([2, 3], [([0, 0], 1), ([0, 1], double.NaN), ([0, 2], 5)]);
        (list.Mean(), list.Mean(1)[0], list.Sum(1)[0]).Should().Be((3, 3, 6));
    }

    [Fact]
    public void A_shape_of_any_size_costs_only_its_entries()
    {
        const int Side = 2_000_000_000;
        var list = SparseTensor.FromEntries([Side, Side, 2], [([7, Side - 1, 1], 1), ([Side - 1, 3, 0], 2)]);
        list.Drop(0, [0, 8]).Permute(2, 1, 0)[.., 1..][0, 2, Side - 3].Should().Be(2);
        list.Reshape(2, -1, Side).Reshape(Side, Side, 2).Sum(1)[7, 1].Should().Be(1);
        Refused(() => SparseTensor.Concatenate([list, list]), "*4000000000 indices*");
        Refused(() => SparseTensor.Stack([list, list]).Reshape(Side, Side, 4), "*2^63*");
        Refused(() => list + list[..5], "*5×2000000000×2*2000000000×2000000000×2*");
    }

    private static void ForLists(Action<SparseTensor, DenseTensor, Random> check) =>
        ForTensors((x, random) => check(SparseTensor.FromDense(x), x, random), gaps: 0.6);

    private static double Total(IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Sum();

    /// <summary>The list must hold each entry that is not NaN and no other, in row-major order.</summary>
    private static void Check(SparseTensor found, IReadOnlyList<int> shape, Func<int[], double> entry)
    {
        var dense = found.ToDense();
        dense.ShouldBe(shape, entry, 1e-13);
        found.Values.ToArray().Should().Equal(dense.ToArray().Where(double.IsFinite));
    }
}
