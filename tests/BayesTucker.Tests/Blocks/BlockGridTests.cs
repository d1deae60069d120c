using BayesTucker.Blocks;
using BayesTucker.Datasets;
using BayesTucker.Tensors;
using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Blocks;

public class BlockGridTests
{
    [Fact]
    public void Every_cut_of_a_mode_owns_each_index_once_and_has_weights_that_add_to_one_inside_the_fitted_ranges()
    {
        var cuts = from length in Enumerable.Range(1, 45)
                   from size in Enumerable.Range(1, 20)
                   from overlap in Enumerable.Range(0, (size / 2) + 1)
                   select (length, size, overlap);
        cuts.Where(cut => !IsSound(cut.length, cut.size, cut.overlap)).Should().BeEmpty();
    }

    [Fact]
    public void The_papers_blocks_keep_their_size_and_a_sliver_borrows_from_its_neighbour()
    {
        var grid = new BlockGrid([181, 217, 165], new BlockOptions { Size = [50, 50, 10] });
        grid.Count.Should().Be(4 * 5 * 17);
        grid.Fitted(1).Should().BeEquivalentTo(new { Start = new[] { 0, 0, 10 }, Size = new[] { 50, 50, 10 } });
        grid.Owned(grid.Count - 1).Size.Should().Equal(31, 17, 5);
        grid.Fitted(grid.Count - 1).Size.Should().Equal(31, 25, 5);
    }

    [Fact]
    public void Blending_blocks_that_agree_gives_their_values_back() => ForShapes((shape, random) =>
    {
        int[] size = Array.ConvertAll(shape, length => random.Next(1, length + 1));
        var options = new BlockOptions { Size = size, Overlap = Array.ConvertAll(size, length => random.Next((length / 2) + 1)) };
        double[] truth = random.Tensor(shape).ToArray();
        var (mean, std) = Blended(shape, options, (_, box) =>
            ([.. Enumerable.Range(0, box.Length).Select(i => truth[Shapes.Position(box.IndexOf(i), shape)])], 0.5));
        mean.Should().Equal(truth);
        std.Should().AllSatisfy(value => value.Should().BeApproximately(0.5, 1e-12));
    });

    [Fact]
    public void Blocks_that_disagree_blend_without_a_step_and_with_the_variance_of_a_mixture()
    {
        var (mean, std) = Blended([1, 16], new BlockOptions { Size = [1, 10], Overlap = [0, 4] }, (block, box) =>
            ([.. Enumerable.Repeat(2.0 * block, box.Length)], 1 + block));
        for (int i = 0; i < 16; i++)
        {
            double w = Math.Pow(Math.Sin(Math.PI / 2 * Math.Clamp((i - 5.5) / 4, 0, 1)), 2);
            mean[i].Should().BeApproximately(2 * w, 1e-12);
            (std[i] * std[i]).Should().BeApproximately((1 - w) + (4 * w) + (4 * w * (1 - w)), 1e-12);
        }
    }

    [Theory]
    [InlineData(new[] { 4, 4 }, null, "*has 2 numbers*3 modes*")]
    [InlineData(new[] { 0 }, null, "*size is 0*")]
    [InlineData(new[] { 4 }, new[] { 3 }, "*overlap of mode 0 is 3*half*")]
    [InlineData(new[] { 4 }, new[] { -1 }, "*overlap is -1*")]
    [InlineData(new[] { 1 }, null, "*1,000,000,000 blocks*")]
    public void Bad_sizes_are_refused(int[] size, int[]? overlap, string message) =>
        FluentActions.Invoking(() => new BlockGrid([1000, 1000, 1000], new BlockOptions { Size = size, Overlap = overlap }))
            .Should().Throw<ArgumentException>().WithMessage(message);

    private static bool IsSound(int length, int size, int overlap)
    {
        var axis = new Axis(length, size, overlap);
        var pieces = Enumerable.Range(0, axis.Count);
        static IEnumerable<int> Indices((int Start, int Size) range) => Enumerable.Range(range.Start, range.Size);
        double Total(int i) => axis.Meeting(i, 1).Sum(k => axis.Weight(k, i));
        return pieces.SelectMany(k => Indices(axis.Owned(k))).SequenceEqual(Enumerable.Range(0, length))
            && pieces.Select(axis.Fitted).All(range => range.Start >= 0 && range.Start + range.Size <= length)
            && pieces.All(k => axis.Fitted(k).Size <= Math.Min(size, axis.Size) && axis.Owned(k).Size > 0)
            && pieces.All(k => Indices(axis.Owned(k)).All(i => Math.Abs(Total(i) - 1) < 1e-12));
    }

    private static (double[] Mean, double[] Std) Blended(
        int[] shape, BlockOptions options, Func<int, Box, (double[], double)> fit)
    {
        var grid = new BlockGrid(shape, options);
        var store = new MemoryBlockStore(grid);
        for (int block = 0; block < grid.Count; block++)
        {
            var (values, spread) = fit(block, grid.Fitted(block));
            store.Put(block, new(new BlockRecord(1, 0, 3, [], 0, 0, 0, true), values, Array.ConvertAll(values, _ => spread)));
        }

        var summary = new BlockSummary(grid.Size, grid.Overlap, [.. Enumerable.Range(0, grid.Count).Select(store.Find)]);
        double[][] moments = new BlockMixture(grid, store, summary, Box.Whole(shape)).Moments;
        return (moments[0], moments[1]);
    }
}
