using BayesTucker.Datasets;
using BayesTucker.Tests.Fitting;

namespace BayesTucker.Tests.Search;

public class LargeDecompositionTests
{
    [Theory]
    [InlineData(0.1, 1)]
    [InlineData(1, 2)]
    [InlineData(3, 3)]
    public void A_clear_gap_lets_a_fit_end_early_within_its_tolerance_of_the_converged_bound(double noise, int seed)
    {
        var planted = Planted.Of([200, 150, 150], [5, 4, 6], noise, seed: seed);
        var quick = Tucker.Decompose(planted.Data, Planted.OneThread);
        var thorough = Tucker.Decompose(planted.Data, Planted.OneThread with { Tolerance = 0, MaxIterations = 40 });

        quick.Rank.Should().Equal(5, 4, 6);
        quick.LowerBound.Should().BeGreaterThan(thorough.LowerBound - (2e-6 * planted.Data.Length));
        quick.Reconstruct().RelativeError(planted.Signal)
            .Should().BeLessThan(1.001 * thorough.Reconstruct().RelativeError(planted.Signal));
    }

    [Fact]
    public void A_tensor_with_a_clear_gap_is_read_three_times_and_a_sample()
    {
        var planted = Planted.Of([200, 150, 150], [5, 4, 6]);
        var source = new CountedBoxes(new ArrayBoxes(planted.Data));
        Tucker.Fit(new TensorSource(new DenseData(source, Team.Alone) { MayHold = false }), Planted.OneThread);
        ((double)source.Cells / planted.Data.Length).Should().BeInRange(3, 3.5);
    }

    private sealed class CountedBoxes(IBoxSource source) : IBoxSource
    {
        public long Cells { get; private set; }

        public int[] Shape => source.Shape;

        public void Read(Box box, Span<double> values)
        {
            Cells += box.Length;
            source.Read(box, values);
        }
    }
}
