using BayesTucker.Benchmarks.Paper;

namespace BayesTucker.Benchmarks.Tests;

/// <summary>Each rival recovers a planted tensor to well below its noise, which is 3% of the signal.</summary>
public class RivalTests
{
    private static readonly int[] Rank = [3, 4, 2], TooHigh = [5, 6, 4];
    private static readonly DenseTensor Truth = Synthetic.LowRank([20, 22, 24], Rank, new Random(1));
    private static readonly DenseTensor Noisy = Truth.WithNoise(Truth.NoiseStd(30), new Random(2));
    private static readonly DenseTensor Gappy = Noisy.WithGaps(0.6, new Random(3));

    [Fact]
    public void ARD_Tucker_prunes_to_the_true_rank()
    {
        var (estimate, rank) = ArdTucker.Fit(Noisy, TooHigh, snrDecibels: 20, threads: 1);
        rank.Should().Equal(Rank);
        estimate.RelativeError(Truth).Should().BeLessThan(0.007);
    }

    [Fact]
    public void WTucker_reaches_the_least_squares_fit_at_the_true_rank_and_bears_a_higher_one()
    {
        WTucker.Complete(Gappy, Rank, threads: 1).RelativeError(ImputingHooi.Complete(Gappy, Rank, 1)).Should().BeLessThan(0.002);
        WTucker.Complete(Gappy, TooHigh, threads: 1).RelativeError(Truth).Should().BeLessThan(0.02);
    }

    [Fact]
    public void iHOOI_grows_past_the_true_rank_and_shrinks_back_to_it()
    {
        Ihooi.Complete(Gappy, TooHigh, shrinkage: 1e-3, threads: 1).Estimate.RelativeError(Truth).Should().BeLessThan(0.025);
        Ihooi.Complete(Gappy, TooHigh, shrinkage: 3e-2, threads: 1).Rank.Should().Equal(Rank);
    }

    [Fact]
    public void HaLRTC_fills_the_gaps() => Halrtc.Complete(Gappy, threads: 1).RelativeError(Truth).Should().BeLessThan(0.1);
}
